import type { DepartmentRow } from '@tallyline/client';
import { ArrowDown, ArrowUp, ChevronsUpDown } from 'lucide-react';
import { type ReactElement, useRef, useState } from 'react';
import { commonPlaces, counted, formatCount, formatDay, formatShare } from '../figures/format.ts';
import type { CompletedJob } from '../service/completed-job.ts';
import { measureIn, type Overview } from '../service/overview.ts';
import { columnName, groupName } from '../text/wording.ts';
import { Card } from '../ui/card.tsx';
import { Loading } from '../ui/loading.tsx';
import { FIRST_PAGE, Pager } from '../ui/pager.tsx';
import { Problem } from '../ui/problem.tsx';
import { Scroller } from '../ui/scroller.tsx';
import { formatValue } from '../view/measures.ts';
import { groupNoun, keysOf, measuresOf } from '../view/view.ts';
import { type TotalsView, useTotals } from './totals-query.ts';

const TYPING_PAUSE_MS = 200;

export function TotalsTable({ job, overview }: { job: CompletedJob; overview: Overview }): ReactElement {
  const [keys, measures] = [keysOf(job), measuresOf(job)];
  const [view, setView] = useState<TotalsView>({
    ...FIRST_PAGE,
    by: overview.measure.name,
    descending: true,
    search: '',
  });
  const { data, error, isPending, isPlaceholderData, refetch } = useTotals(job.id, view);
  const typing = useRef<ReturnType<typeof setTimeout>>(undefined);
  const { metrics } = job;
  const noun = groupNoun(job);
  const grandTotal = Number(metrics.totalExact);
  // Beside a loss, a share of the net total could be over 100%.
  const withShares =
    measures.length === 1 && overview.isAdditive && grandTotal > 0 && overview.extremes.every((row) => row.total >= 0);
  const withDates = keys.length + measures.length < 4 && overview.extremes.some((row) => row.date !== null);
  const withRows = measures.every((measure) => measure.function !== 'count');
  const places = measures.map((_, index) =>
    commonPlaces([metrics, ...overview.extremes, ...(data?.rows ?? [])].flatMap((row) => measureIn(row, index) ?? [])),
  );
  const isTotal = measures.every((measure) => ['sum', 'count'].includes(measure.function));

  const figures = (row: Pick<DepartmentRow, 'values' | 'totalExact'>): ReactElement[] =>
    measures.map((measure, index) => (
      <td key={measure.text} className={measureIn(row, index)?.startsWith('-') ? 'figure negative' : 'figure'}>
        {formatValue(measure, measureIn(row, index), places[index])}
      </td>
    ));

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
        <Scroller label="The rows of totals" isBusy={isPlaceholderData}>
          <table>
            <thead>
              <tr>
                <SortHeader by={undefined} view={view} onChange={setView} text={columnName(keys[0] ?? '')} />
                {keys.slice(1).map((key) => (
                  <th key={key}>{columnName(key)}</th>
                ))}
                {measures.map(({ name, label }) => (
                  <SortHeader key={name} by={name} view={view} onChange={setView} text={label} />
                ))}
                {withShares && <th className="figure roomy-only">Share</th>}
                {withRows && <th className="figure">Rows</th>}
                {withDates && <th className="figure roomy-only">Latest date</th>}
              </tr>
            </thead>
            <tbody>
              {data.rows.map((row) => (
                <tr key={JSON.stringify(row.keys ?? row.department)}>
                  {keys.map((key, place) => (
                    <th key={key} scope="row">
                      {groupName(row.keys?.[place] ?? row.department)}
                    </th>
                  ))}
                  {figures(row)}
                  {withShares && <td className="figure roomy-only">{formatShare(row.total / grandTotal)}</td>}
                  {withRows && <td className="figure">{formatCount(row.rows)}</td>}
                  {withDates && <td className="figure roomy-only">{row.date ? formatDay(row.date) : '–'}</td>}
                </tr>
              ))}
            </tbody>
            {data.total === metrics.totalDepartments && !metrics.currencies?.key && (
              <tfoot>
                <tr>
                  <th scope="row" colSpan={keys.length}>
                    {isTotal ? 'Grand total' : 'All rows'}
                    {metrics.currencies && ', mixed currencies'}
                  </th>
                  {figures(metrics)}
                  {withShares && <td className="figure roomy-only">{formatShare(1)}</td>}
                  {withRows && <td className="figure">{formatCount(metrics.rowsCounted)}</td>}
                  {withDates && <td className="roomy-only" />}
                </tr>
              </tfoot>
            )}
          </table>
        </Scroller>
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
  const descending = active ? !view.descending : by !== undefined;
  return (
    <th className={by === undefined ? undefined : 'figure'} aria-sort={active ? direction : undefined}>
      <button type="button" onClick={() => onChange({ ...view, by, descending, offset: 0 })}>
        {text}
        {active ? <Arrow /> : <ChevronsUpDown />}
      </button>
    </th>
  );
}
