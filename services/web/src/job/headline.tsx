import { CircleCheck, TriangleAlert } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { remainder } from '../figures/decimal.ts';
import { commonPlaces, formatCount, formatDuration, formatExact } from '../figures/format.ts';
import type { CompletedJob } from '../service/completed-job.ts';
import { measureIn, type Overview, useOverview } from '../service/overview.ts';
import { capitalised, joined } from '../text/wording.ts';
import { type Line, linesOf } from '../view/cross.ts';
import { formatValue, type Measure } from '../view/measures.ts';
import { groupNoun, keysOf, measuresOf } from '../view/view.ts';

const MOST_CURRENCIES = 6;

export function Headline({ job }: { job: CompletedJob }): ReactElement {
  const { metrics } = job;
  const measures = measuresOf(job);
  return (
    <dl className="headline">
      {measures.map((measure, index) => (
        <MeasureTiles key={measure.text} job={job} measures={measures} index={index} />
      ))}
      <Tile name={`${capitalised(groupNoun(job))}s`} figure={formatCount(metrics.totalDepartments)} />
      <Tile name="Rows counted" figure={formatCount(metrics.rowsCounted)} />
      {measures.length === 1 && <Tile name="Time taken" figure={formatDuration(metrics.processingTimeMs)} />}
    </dl>
  );
}

function Tile(props: { name: string; figure: string; isMain?: boolean; children?: ReactNode }): ReactElement {
  return (
    <div className={props.isMain ? 'card main' : 'card'}>
      <dt className="muted">{props.name}</dt>
      <dd>{props.figure}</dd>
      {props.children}
    </div>
  );
}

function Verdict({ isGood = false, children }: { isGood?: boolean; children: ReactNode }): ReactElement {
  return (
    <dd className={isGood ? 'verdict' : 'verdict warning'}>
      {isGood ? <CircleCheck /> : <TriangleAlert />}
      <span>{children}</span>
    </dd>
  );
}

/** The total in each currency, where a key keeps them apart and they are few. */
function byCurrency(job: CompletedJob, overview: Overview | undefined): Line[] | undefined {
  const key = keysOf(job).indexOf(job.metrics.currencies?.key ?? '');
  if (key < 0 || !overview?.isComplete || overview.measure.function !== 'sum') return undefined;
  const lines = linesOf(overview.extremes, key, 'sum', Number.POSITIVE_INFINITY);
  return lines.length <= MOST_CURRENCIES ? lines : undefined;
}

/** One measure over all rows, and beside it all that says how far to trust it. */
function MeasureTiles({ job, measures, index }: { job: CompletedJob; measures: Measure[]; index: number }): ReactNode {
  const { metrics } = job;
  const overview = useOverview(job, index).data;
  const measure = measures[index] as Measure;
  const value = measureIn(metrics, index);
  // A round total gets its cents where the groups have them.
  const places = Math.min(overview?.places ?? commonPlaces([value ?? '0']), 2);
  const isOnlyTotal = measures.length === 1 && measure.function === 'sum';

  const split = byCurrency(job, overview);
  if (split) {
    return split.map(({ label, total }) => (
      <Tile
        key={label}
        name={`${isOnlyTotal ? 'Total' : measure.label} in ${label}`}
        figure={formatValue(measure, total, places)}
        isMain
      />
    ));
  }

  // The service checks the first measure that only adds up a column.
  const isChecked = index === measures.findIndex((one) => one.function === 'sum' && one.expression?.op === 'column');
  const stated = isChecked ? metrics.statedTotal : undefined;
  const gap = remainder(value ?? '0', [stated?.totalExact ?? '0']);
  return (
    <Tile name={isOnlyTotal ? 'Grand total' : measure.label} figure={formatValue(measure, value, places)} isMain>
      {metrics.currencies && measure.function !== 'count' && (
        <Verdict>Mixes {joined(metrics.currencies.names)}, not converted</Verdict>
      )}
      {stated?.agrees && (
        <Verdict isGood>
          Matches the file’s own total on line {formatCount(stated.line)}
          {gap !== '0' && ', to within its rounding'}
        </Verdict>
      )}
      {stated?.agrees === false && (
        <Verdict>
          {formatExact(gap.replace('-', ''), places)} {gap.startsWith('-') ? 'less' : 'more'} than the file’s own total
          of {formatExact(stated.totalExact, places)} on line {formatCount(stated.line)}
        </Verdict>
      )}
    </Tile>
  );
}
