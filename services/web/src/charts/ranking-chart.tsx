import { type ReactElement, useState } from 'react';
import { Bar, BarChart, ReferenceLine, ResponsiveContainer, Tooltip, XAxis, YAxis } from 'recharts';
import { formatCompact, formatExact } from '../figures/format.ts';
import type { Overview } from '../service/overview.ts';
import { Card } from '../ui/card.tsx';
import { foldRanking, type Part } from './fold.ts';
import { fitLabel, labelWidth } from './label-width.ts';
import { Readout } from './legend.tsx';
import { OTHER_COLOUR } from './palette.ts';

const BARS = 10;
/** How far Other may outgrow the longest bar before it is cut short. A long tail would flatten all the rest. */
const OTHER_REACH = 1.5;

function colourOf({ isOther, value }: Part): string {
  if (isOther) return OTHER_COLOUR;
  return value < 0 ? 'var(--series-negative)' : 'var(--series-0)';
}

export function RankingChart({ overview, noun }: { overview: Overview; noun: string }): ReactElement {
  const [width, setWidth] = useState(600);
  const parts = foldRanking(overview, BARS);
  const reach = OTHER_REACH * Math.max(...parts.map((part) => (part.isOther ? 0 : Math.abs(part.value))));
  const room = width * 0.33;
  const figures = parts.map((part) => formatExact(part.exact, overview.places));
  const exactFits = figures.every((figure) => labelWidth(figure) <= room);
  const bars = parts.map((part, index) => ({
    index,
    length: Math.max(-reach, Math.min(part.value, reach)),
    fill: colourOf(part),
    label: fitLabel(part.name, room),
    figure: (exactFits && figures[index]) || formatCompact(part.value),
  }));
  const lengths = bars.map((bar) => bar.length);

  const labels = (text: 'label' | 'figure'): ReactElement => {
    const axisWidth = Math.max(...bars.map((bar) => labelWidth(bar[text]))) + 14;
    return (
      <YAxis
        {...(text === 'figure' && { yAxisId: text, orientation: 'right' })}
        type="category"
        dataKey="index"
        width={axisWidth}
        interval={0}
        axisLine={false}
        tickLine={false}
        tickSize={0}
        tickMargin={0}
        tick={({ x, y, index }) => (
          <text
            className="bar-label"
            x={Number(x) + (text === 'figure' ? axisWidth : -10)}
            y={y}
            dy="0.35em"
            textAnchor="end"
          >
            {bars[index]?.[text]}
          </text>
        )}
      />
    );
  };

  return (
    <Card title={`Total by ${noun}`} className="ranking">
      <div className="fluid">
        <ResponsiveContainer height={Math.max(bars.length * 31, 176)} onResize={setWidth}>
          <BarChart
            data={bars}
            layout="vertical"
            margin={{ top: 0, right: 1, bottom: 0, left: 0 }}
            aria-label={`Bar chart of the total by ${noun}`}
          >
            <XAxis type="number" hide domain={[Math.min(0, ...lengths), Math.max(0, ...lengths)]} />
            {labels('label')}
            {labels('figure')}
            <Tooltip
              cursor={{ fill: 'var(--sunken)', stroke: 'none' }}
              isAnimationActive={false}
              content={({ activeIndex }) => {
                const index = Number(activeIndex ?? -1);
                const part = parts[index];
                return (
                  part && <Readout items={[{ name: part.name, colour: colourOf(part), figure: figures[index] }]} />
                );
              }}
            />
            <Bar dataKey="length" barSize={bars.length > 4 ? 20 : 28} radius={[0, 4, 4, 0]} isAnimationActive={false} />
            <ReferenceLine x={0} stroke="var(--line-strong)" />
          </BarChart>
        </ResponsiveContainer>
      </div>
      {parts.some((part) => Math.abs(part.value) > reach) && (
        <p className="muted">The bar for Other is cut short, to keep the rest readable.</p>
      )}
    </Card>
  );
}
