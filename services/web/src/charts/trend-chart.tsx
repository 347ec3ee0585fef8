import type { TrendRow } from '@tallyline/client';
import { type ReactElement, useMemo, useState } from 'react';
import { Bar, BarChart, CartesianGrid, ReferenceLine, ResponsiveContainer, Tooltip, XAxis, YAxis } from 'recharts';
import { sum } from '../figures/decimal.ts';
import { counted, formatCompact, formatCount, formatExact } from '../figures/format.ts';
import type { Overview } from '../service/overview.ts';
import { describeValue } from '../text/wording.ts';
import { Card } from '../ui/card.tsx';
import { Segmented } from '../ui/segmented.tsx';
import { bySize } from './fold.ts';
import { Legend, Readout } from './legend.tsx';
import { colourise, OTHER_COLOUR } from './palette.ts';
import type { Period } from './periods.ts';
import { type Bucket, choosePeriods, datedRows, timeline } from './timeline.ts';

export const TREND_TITLE = 'Trend over time';

interface Props {
  rows: TrendRow[];
  stored: Period;
  overview: Overview;
  /** The rows are not split by group. */
  isWhole: boolean;
}

/** The departments in the trend, largest first, and then the rest as one. */
function seriesOf(rows: TrendRow[], overview: Overview): { department: string; name: string; colour: string }[] {
  const present = new Set(rows.map((row) => row.department));
  const ranked = overview.extremes.toSorted(bySize).map((row) => row.department);
  // Among very many equal totals, the service may have picked some that the overview lacks.
  const names = [...new Set([...ranked, ...present])].filter((name) => name !== '' && present.has(name));
  const colourOf = colourise(overview, names);
  const other = {
    department: '',
    name: `Other (${formatCount(overview.departments - names.length)})`,
    colour: OTHER_COLOUR,
  };
  return [
    ...names.map((name) => ({ department: name, name, colour: colourOf(name) })),
    ...(present.has('') ? [other] : []),
  ];
}

export function TrendChart({ rows, stored, overview, isWhole }: Props): ReactElement {
  const dated = useMemo(() => datedRows(rows), [rows]);
  const { offered, best } = useMemo(() => choosePeriods(dated, stored), [dated, stored]);
  const [period, setPeriod] = useState(best);
  const { buckets, gapsClosed } = useMemo(() => timeline(dated, period), [dated, period]);
  const series = isWhole
    ? [{ department: '', name: overview.measure.label, colour: 'var(--accent)' }]
    : seriesOf(rows, overview);
  const undated = rows.filter((row) => row.period === null);
  const undatedRows = undated.reduce((count, row) => count + row.rows, 0);
  const exact = (decimals: string[]): string => formatExact(sum(decimals), overview.places);

  const readout = ({ label, totals }: Bucket): ReactElement => (
    <Readout
      title={`${period === 'week' ? 'Week of ' : ''}${label}: ${exact([...totals.values()])}`}
      items={series.map((one) => ({ ...one, figure: exact([totals.get(one.department) ?? '0']) }))}
    />
  );
  const choices = offered.map((one) => [one, describeValue('period', one)] as const);

  return (
    <Card
      title={TREND_TITLE}
      tools={offered.length > 1 && <Segmented label="Period" choices={choices} value={period} onChange={setPeriod} />}
    >
      <div className="fluid">
        <ResponsiveContainer height={250}>
          <BarChart
            data={buckets}
            stackOffset="sign"
            barCategoryGap="16%"
            margin={{ top: 8, right: 14, bottom: 0, left: 0 }}
            aria-label={`Bar chart of the total by ${period}`}
          >
            <CartesianGrid vertical={false} stroke="var(--line)" />
            <XAxis dataKey="label" axisLine={false} tickLine={false} minTickGap={20} interval="preserveStartEnd" />
            <YAxis width={52} axisLine={false} tickLine={false} tickFormatter={formatCompact} />
            <Tooltip
              cursor={{ fill: 'var(--sunken)', stroke: 'none' }}
              isAnimationActive={false}
              content={({ activeIndex }) => {
                const bucket = buckets[Number(activeIndex ?? -1)];
                return bucket && readout(bucket);
              }}
            />
            {series.map(({ department, colour }) => (
              <Bar
                key={department}
                dataKey={(bucket: Bucket) => Number(bucket.totals.get(department) ?? 0)}
                stackId="all"
                fill={colour}
                maxBarSize={56}
                isAnimationActive={false}
              />
            ))}
            <ReferenceLine y={0} stroke="var(--line-strong)" />
          </BarChart>
        </ResponsiveContainer>
      </div>
      <Legend items={series.filter(({ department }) => buckets.some(({ totals }) => totals.has(department)))} />
      {gapsClosed && <p className="muted">Each {period} without sales is left out.</p>}
      {undatedRows > 0 && (
        <p className="muted">
          Leaves out {counted(undatedRows, 'row')} without a date ({exact(undated.map((row) => row.totalExact))}).
        </p>
      )}
    </Card>
  );
}
