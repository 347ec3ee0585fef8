import type { Job, ReadOptions } from '@tallyline/client';
import { type ReactElement, useState } from 'react';
import { counted, formatCount } from '../figures/format.ts';
import { useColumnValues } from '../service/column-values.ts';
import { columnName, groupName } from '../text/wording.ts';
import { FormDialog } from '../ui/form-dialog.tsx';
import { Loading } from '../ui/loading.tsx';
import { Problem } from '../ui/problem.tsx';
import { Segmented } from '../ui/segmented.tsx';
import { type Condition, valuesIn, withValues } from '../view/view.ts';

const CONDITIONS = [
  ['filters', 'Keep only'],
  ['exclude', 'Leave out'],
] as const;
const MOST_SHOWN = 200;

interface Props {
  job: Job;
  column: string;
  onApply: (options: ReadOptions) => void;
  onClose: () => void;
}

/** The values that a column has in the whole file, to be ticked. */
export function FilterDialog({ job, column, onApply, onClose }: Props): ReactElement {
  const { options } = job;
  const { data, error, isPending, refetch } = useColumnValues(job, column);
  const began = valuesIn(options, 'exclude', column).length > 0 ? 'exclude' : 'filters';
  const [condition, setCondition] = useState<Condition>(began);
  const [ticked, setTicked] = useState(() => valuesIn(options, began, column));
  const [search, setSearch] = useState('');

  const listed = new Map(data?.values.map(({ name, rows }) => [name, rows]));
  const isComplete = listed.size === data?.count;
  const typed = search.trim();
  // A value too rare to be listed can still be ticked, once it has been typed in full.
  const unlisted = [...valuesIn(options, began, column), ...ticked, ...(typed && !isComplete ? [typed] : [])];
  const names = [...new Set([...listed.keys(), ...unlisted])];
  const matching = names.filter((name) => groupName(name).toLowerCase().includes(typed.toLowerCase()));
  const shown = matching.filter((name, at) => at < MOST_SHOWN || ticked.includes(name));

  // `exclude` on two columns leaves out only the rows that match in both. So the second keeps its other values instead.
  const isSecondExclusion = Object.keys(options.exclude ?? {}).some((other) => other !== column);
  const kept = names.filter((name) => !ticked.includes(name));
  const keepsRest = condition === 'exclude' && isSecondExclusion && ticked.length > 0;
  const apply = (): void =>
    onApply(keepsRest ? withValues(options, 'filters', column, kept) : withValues(options, condition, column, ticked));

  return (
    <FormDialog
      title={`Filter by ${columnName(column)}`}
      action="Apply"
      disabled={keepsRest && kept.length === 0}
      onSubmit={apply}
      onClose={onClose}
    >
      {(isComplete || !isSecondExclusion) && (
        <Segmented label="The ticked values" choices={CONDITIONS} value={condition} onChange={setCondition} />
      )}
      {names.length > 8 && (
        <input
          type="search"
          className="input"
          aria-label="Find a value"
          placeholder="Find a value"
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
      )}
      {isPending && <Loading what="the values" />}
      <Problem error={error} onRetry={refetch} />
      {data && (
        <>
          <ul className="values">
            {shown.map((name) => (
              <li key={name}>
                <label className="check">
                  <input
                    type="checkbox"
                    aria-label={groupName(name)}
                    checked={ticked.includes(name)}
                    onChange={({ target }) =>
                      setTicked(target.checked ? [...ticked, name] : ticked.filter((other) => other !== name))
                    }
                  />
                  <span className="clipped">{groupName(name)}</span>
                  {listed.has(name) && <span className="muted figure">{counted(listed.get(name) ?? 0, 'row')}</span>}
                </label>
              </li>
            ))}
          </ul>
          <output className="muted">
            {ticked.length > 0
              ? `${formatCount(ticked.length)} of ${formatCount(data.count)} ticked.`
              : 'With none ticked, every row counts.'}
            {!typed && shown.length < data.count && ' The commonest are listed: type to find another.'}
          </output>
        </>
      )}
    </FormDialog>
  );
}
