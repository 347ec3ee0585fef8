import type { ReactElement } from 'react';
import { counted } from '../figures/format.ts';
import { nextKeysOf } from '../reshape/columns.ts';
import type { CompletedJob } from '../service/completed-job.ts';
import { useRerun } from '../service/launch.ts';
import type { Overview } from '../service/overview.ts';
import { usePreview } from '../service/preview.ts';
import { columnName, joined } from '../text/wording.ts';
import { Card } from '../ui/card.tsx';
import { Problem } from '../ui/problem.tsx';
import { crossOf, type Line, linesOf } from '../view/cross.ts';
import { formatValue } from '../view/measures.ts';
import { canNarrow, groupNoun, keysOf, narrowedTo } from '../view/view.ts';
import { type Bar, Bars, NARROWING_HINT } from './bars.tsx';
import { foldRanking } from './fold.ts';
import { Legend } from './legend.tsx';
import { OTHER_COLOUR, SERIES } from './palette.ts';

const BARS = 10;

const colourAt = ({ name }: Line, place: number): string =>
  name === undefined ? OTHER_COLOUR : `var(--series-${place})`;

/** A bar for each name under the first key, in a segment for each under the second. */
function stackedBars({ extremes, measure, places }: Overview): { bars: Bar[]; series: Line[] } {
  const { rows, columns, cells } = crossOf(extremes, measure.function, [BARS, SERIES]);
  const bars = rows.map(({ label, name, total }, row) => ({
    label,
    figure: formatValue(measure, total, places),
    names: name === undefined ? undefined : [name],
    segments: columns.map((column, place) => ({
      value: Number(cells[row]?.[place]),
      colour: colourAt(column, place),
      title: `${column.label}: ${formatValue(measure, cells[row]?.[place], places)}`,
    })),
  }));
  return { bars, series: columns };
}

/** A bar for each group. With two keys, the second gives it its colour. */
function plainBars(overview: Overview, keys: number): { bars: Bar[]; series: Line[] } {
  const { extremes, measure, places, isAdditive } = overview;
  const parts = isAdditive
    ? foldRanking(overview, BARS)
    : extremes.slice(0, BARS).map((row) => ({ name: row.department, exact: row.totalExact, keys: row.keys }));
  const groups = parts.flatMap((part) => (part.keys ? { keys: part.keys, totalExact: part.exact } : []));
  const series = keys === 2 ? linesOf(groups, 1, 'max', SERIES) : [];
  const bars = parts.map(({ name, exact, keys: names }) => {
    const place = series.findIndex((line) => line.name === names?.[1] || line.name === undefined);
    const plain = Number(exact) < 0 ? 'var(--series-negative)' : 'var(--series-0)';
    const colour = names ? (series[place] ? colourAt(series[place], place) : plain) : OTHER_COLOUR;
    return { label: name, figure: formatValue(measure, exact, places), names, segments: [{ value: +exact, colour }] };
  });
  return { bars, series };
}

export function RankingChart({ job, overview }: { job: CompletedJob; overview: Overview }): ReactElement {
  const rerun = useRerun(job);
  const preview = usePreview(job);
  const keys = keysOf(job);
  const isStacked = keys.length === 2 && overview.isAdditive && overview.isComplete;
  const { bars, series } = isStacked ? stackedBars(overview) : plainBars(overview, keys.length);
  const isClickable = canNarrow(job) && !preview.isError;

  async function narrow(names: string[]): Promise<void> {
    const { data } = preview.data ? preview : await preview.refetch({ cancelRefetch: false });
    rerun.mutate({ options: narrowedTo(job, names, nextKeysOf(data)) });
  }

  return (
    <Card title={`By ${joined(keys.map(columnName))}`} className="ranking" tools={isClickable && NARROWING_HINT}>
      <Bars bars={bars} onPick={isClickable ? narrow : undefined} />
      {series.length > 0 && (
        <Legend items={series.map((line, place) => ({ name: line.label, colour: colourAt(line, place) }))} />
      )}
      {!overview.isAdditive && overview.departments > BARS && (
        <p className="muted">
          The {bars.length} highest of {counted(overview.departments, groupNoun(job))}.
        </p>
      )}
      <Problem error={rerun.error} />
    </Card>
  );
}
