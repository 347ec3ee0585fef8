import { type ReactElement, useMemo, useState } from 'react';
import type { CompletedJob } from '../service/completed-job.ts';
import type { Overview } from '../service/overview.ts';
import { columnName } from '../text/wording.ts';
import { Card } from '../ui/card.tsx';
import { FIRST_PAGE, Pager } from '../ui/pager.tsx';
import { Scroller } from '../ui/scroller.tsx';
import { crossOf } from '../view/cross.ts';
import { formatValue } from '../view/measures.ts';
import { keysOf } from '../view/view.ts';

const MOST_COLUMNS = 13;

/** One measure, with the first key down the side and the second across the top. */
export function CrossTable({ job, overview }: { job: CompletedJob; overview: Overview }): ReactElement {
  const { extremes, measure, places, totalExact } = overview;
  const [paging, setPaging] = useState(FIRST_PAGE);
  const { rows, columns, cells } = useMemo(
    () => crossOf(extremes, measure.function, [Number.POSITIVE_INFINITY, MOST_COLUMNS]),
    [extremes, measure],
  );
  const [down = '', across = ''] = keysOf(job);
  const { currencies } = job.metrics;
  // A total is left out where it would add one currency to another, or average averages.
  const canMerge = (key: string): boolean =>
    measure.function === 'count' || (measure.function !== 'mean' && currencies?.key !== key);
  const [hasSide, hasFoot] = [canMerge(across), canMerge(down)];
  const isMixed = currencies && !currencies.key && measure.function !== 'count';
  const total = `${{ min: 'Lowest', max: 'Highest' }[measure.function as string] ?? 'Total'}${isMixed ? ', mixed currencies' : ''}`;

  const cell = (value: string | null | undefined, key: string | number, look = ''): ReactElement => (
    <td key={key} className={`figure ${look} ${value?.startsWith('-') ? 'negative' : ''} ${value ? '' : 'void'}`}>
      {formatValue(measure, value, places)}
    </td>
  );

  return (
    <Card title="Cross table" tools={<p className="muted">{measure.label}</p>}>
      <Scroller label="The rows of the cross table" className="cross">
        <table>
          <thead>
            <tr>
              <th>{columnName(down)}</th>
              {columns.map(({ label }) => (
                <th key={label} className="figure">
                  {label}
                </th>
              ))}
              {hasSide && <th className="figure margin">{total}</th>}
            </tr>
          </thead>
          <tbody>
            {rows.slice(paging.offset, paging.offset + paging.limit).map((row, at) => (
              <tr key={row.name}>
                <th scope="row">{row.label}</th>
                {cells[paging.offset + at]?.map((value, column) => cell(value, column))}
                {hasSide && cell(row.total, 'total', 'margin')}
              </tr>
            ))}
          </tbody>
          {hasFoot && (
            <tfoot>
              <tr>
                <th scope="row">{total}</th>
                {columns.map((column, place) => cell(column.total, place))}
                {hasSide && cell(totalExact, 'total', 'margin')}
              </tr>
            </tfoot>
          )}
        </table>
      </Scroller>
      <Pager paging={paging} total={rows.length} onChange={setPaging} />
    </Card>
  );
}
