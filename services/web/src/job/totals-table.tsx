import { ArrowDown, ArrowUp, ChevronsUpDown } from 'lucide-react';
import { type ReactElement, useRef, useState } from 'react';
import { commonPlaces, counted, formatCount, formatDay, formatExact, formatShare } from '../figures/format.ts';
import type { CompletedJob } from '../service/completed-job.ts';
import type { Overview } from '../service/overview.ts';
import { columnName, groupNoun } from '../text/wording.ts';
import { Card } from '../ui/card.tsx';
import { Loading } from '../ui/loading.tsx';
import { FIRST_PAGE, Pager } from '../ui/pager.tsx';
import { Problem } from '../ui/problem.tsx';
import { type TotalsView, useTotals } from './totals-query.ts';

const TYPING_PAUSE_MS = 200;

export function TotalsTable({ job, overview }: { job: CompletedJob; overview: Overview }): ReactElement {
  const [view, setView] = useState<TotalsView>({ ...FIRST_PAGE, by: 'total', descending: true, search: '' });
  const { data, error, isPending, isPlaceholderData, refetch } = useTotals(job.id, view);
  const typing = useRef<ReturnType<typeof setTimeout>>(undefined);
  const { detected, metrics } = job;
  const noun = groupNoun(job.options, detected);
  const grandTotal = Number(metrics.totalExact);
  // Beside a loss, a share of the net total could be over 100%.
  const withShares = grandTotal > 0 && overview.extremes.every((row) => row.total >= 0);
  const withDates = overview.extremes.some((row) => row.date !== null);
  const places = Math.max(overview.places, commonPlaces(data?.rows.map((row) => row.totalExact) ?? []));

  function search(text: string): void {
    clearTimeout(typing.current);
    typing.current = setTimeout(() => setView((old) => ({ ...old, offset: 0, search: text.trim() })), TYPING_PAUSE_MS);
  }

  const searchBox = (
    <input
      type="search"
      className="input search"
      aria-label={`Find a ${noun}`}
      placeholder={`Find a ${noun}`}
      maxLength={200}
      onChange={(event) => search(event.target.value)}
    />
  );
  return (
    <Card title="Exact totals" tools={searchBox}>
      {isPending && <Loading what="the totals" />}
      <Problem error={error} onRetry={refetch} />
      {data && view.search && !isPlaceholderData && (
        <p className={data.total === 0 ? 'nothing' : 'muted'} role="status">
          {data.total === 0 ? `No ${noun}` : counted(data.total, noun)} with “{view.search}” in the name.
        </p>
      )}
      {data && data.total > 0 && (
        <div className="scroller" aria-busy={isPlaceholderData}>
          <table>
            <thead>
              <tr>
                <SortHeader by="department" view={view} onChange={setView} text={columnName(detected.groupBy)} />
                <SortHeader by="total" view={view} onChange={setView} text="Total" />
                {withShares && <th className="figure roomy-only">Share</th>}
                <th className="figure">Rows</th>
                {withDates && <th className="figure roomy-only">Latest date</th>}
              </tr>
            </thead>
            <tbody>
              {data.rows.map((row) => (
                <tr key={row.department}>
                  <th scope="row">{row.department}</th>
                  <td className={row.total < 0 ? 'figure negative' : 'figure'}>
                    {formatExact(row.totalExact, places)}
                  </td>
                  {withShares && <td className="figure roomy-only">{formatShare(row.total / grandTotal)}</td>}
                  <td className="figure">{formatCount(row.rows)}</td>
                  {withDates && <td className="figure roomy-only">{row.date ? formatDay(row.date) : '–'}</td>}
                </tr>
              ))}
            </tbody>
            {data.total === metrics.totalDepartments && (
              <tfoot>
                <tr>
                  <th scope="row">Grand total</th>
                  <td className="figure">{formatExact(metrics.totalExact, places)}</td>
                  {withShares && <td className="figure roomy-only">{formatShare(1)}</td>}
                  <td className="figure">{formatCount(metrics.rowsCounted)}</td>
                  {withDates && <td className="roomy-only" />}
                </tr>
              </tfoot>
            )}
          </table>
        </div>
      )}
      <Pager paging={view} total={data?.total ?? 0} onChange={(paging) => setView({ ...view, ...paging })} />
    </Card>
  );
}

interface SortProps {
  by: TotalsView['by'];
  text: string;
  view: TotalsView;
  onChange: (view: TotalsView) => void;
}

function SortHeader({ by, text, view, onChange }: SortProps): ReactElement {
  const active = view.by === by;
  const [Arrow, direction] = view.descending ? ([ArrowDown, 'descending'] as const) : ([ArrowUp, 'ascending'] as const);
  const descending = active ? !view.descending : by === 'total';
  return (
    <th className={by === 'total' ? 'figure' : undefined} aria-sort={active ? direction : undefined}>
      <button type="button" onClick={() => onChange({ ...view, by, descending, offset: 0 })}>
        {text}
        {active ? <Arrow /> : <ChevronsUpDown />}
      </button>
    </th>
  );
}
