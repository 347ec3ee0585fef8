import type { Job, Preview } from '@tallyline/client';
import { columnsOf } from '@tallyline/contracts/measures';
import { type ReactElement, type ReactNode, useEffect, useRef } from 'react';
import { formatCount } from '../figures/format.ts';
import { hasCode } from '../service/errors.ts';
import { usePreview } from '../service/preview.ts';
import { columnName } from '../text/wording.ts';
import { Card } from '../ui/card.tsx';
import { Loading } from '../ui/loading.tsx';
import { Problem } from '../ui/problem.tsx';
import { Scroller } from '../ui/scroller.tsx';
import { keysOf, measuresOf } from '../view/view.ts';

type Line = Preview['lines'][number];

const MOST_COLUMNS = 100;
const LEFT_OUT: Partial<Record<Line['role'], string>> = {
  title: 'Title',
  header: 'Header',
  total: 'Total',
  skipped: 'Skipped',
  filtered: 'Filtered',
};

function purposeOf(job: Job, column: string): [look: string, text: string] | undefined {
  if (keysOf(job).includes(column)) return ['key', 'Grouped by'];
  const isAmount = measuresOf(job).some(({ expression }) => columnsOf(expression).includes(column));
  if (isAmount) return ['amount', 'Figure'];
  return job.detected?.date === column ? ['date', 'Date'] : undefined;
}

/** The beginning of the file as it was read: the columns in use, and the rows that were left out. */
export function FileGrid({ job, tools }: { job: Job; tools?: ReactNode }): ReactElement | null {
  const { data, error, isPlaceholderData, refetch } = usePreview(job);
  if (hasCode(error, 'PART_NOT_FOUND') || hasCode(error, 'SOURCE_UNAVAILABLE')) return null;
  return (
    <Card title={job.fileCount ? 'The first file' : 'Your file'} tools={tools} className="screen-only">
      <Problem error={error} onRetry={refetch} />
      {!error && (data && !isPlaceholderData ? <Grid job={job} preview={data} /> : <Loading what="the file" />)}
    </Card>
  );
}

function Grid({ job, preview: { columns: all, lines } }: { job: Job; preview: Preview }): ReactElement {
  const columns = all
    .map((column, place) => ({ ...column, place, use: purposeOf(job, column.name) }))
    .filter(({ place, use }) => place < MOST_COLUMNS || use);
  // The table's own head already says all that a header at the very top would.
  const listed = lines[0]?.role === 'header' && lines[1]?.role !== 'header' ? lines.slice(1) : lines;
  const table = useRef<HTMLTableElement>(null);

  // In a wide file the columns in use may lie out of sight.
  useEffect(() => {
    const scroller = table.current?.parentElement;
    const used = [...(table.current?.querySelectorAll<HTMLElement>('thead :is(.key, .amount)') ?? [])];
    const [first, last] = [used[0], used.at(-1)];
    if (!scroller || !first || !last) return;
    const gutter = table.current?.querySelector('th')?.offsetWidth ?? 0;
    const overhang = last.offsetLeft + last.offsetWidth - scroller.clientWidth;
    if (overhang > 0) scroller.scrollLeft = first.offsetLeft - gutter;
  }, []);

  const cellsOf = ({ role, cells }: Line): ReactNode =>
    role === 'title' ? (
      <td colSpan={columns.length}>
        <span className="spanning clipped">{cells.filter(Boolean).join('  ·  ')}</span>
      </td>
    ) : (
      columns.map(({ place, kind, use }) => (
        <td key={place} className={`${use?.[0] ?? ''} ${kind === 'number' ? 'figure' : ''}`} title={cells[place]}>
          {cells[place]}
        </td>
      ))
    );

  return (
    <>
      <Scroller label="The first rows of the file" className="grid">
        <table ref={table}>
          <thead>
            <tr>
              <th>Line</th>
              {columns.map(({ name, place, kind, use }) => (
                <th key={place} className={`${use?.[0] ?? ''} ${kind === 'number' ? 'figure' : ''}`}>
                  {use && <span className="use">{use[1]}</span>}
                  {columnName(name)}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {listed.map((line) => (
              <tr key={line.line} className={line.role in LEFT_OUT ? `left-out ${line.role}` : undefined}>
                <th scope="row">
                  {formatCount(line.line)}
                  {line.role in LEFT_OUT && <span className="tag">{LEFT_OUT[line.role]}</span>}
                </th>
                {cellsOf(line)}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
      <p className="muted">
        The first rows, and the rows of totals soon after. Those marked beside their line number were not added in.
      </p>
    </>
  );
}
