import { Plus, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { columnName } from '../text/wording.ts';
import { Button, IconButton } from '../ui/button.tsx';
import type { Filter } from './settings.ts';

interface Props {
  /** Unknown for a job that failed. */
  columns: string[] | undefined;
  filters: Filter[];
  onChange: (filters: Filter[]) => void;
}

export function FilterList({ columns, filters, onChange }: Props): ReactElement {
  function add(): void {
    const last = filters.at(-1);
    onChange([...filters, { key: (last?.key ?? 0) + 1, column: last?.column ?? columns?.[0] ?? '', value: '' }]);
  }

  return (
    <>
      {filters.map((filter, index) => {
        const name = `filter ${index + 1}`;
        const bind = (part: 'column' | 'value') => ({
          className: 'input',
          required: true,
          value: filter[part],
          onChange: ({ target }: { target: { value: string } }): void =>
            onChange(filters.with(index, { ...filter, [part]: target.value })),
        });
        return (
          <div key={filter.key} className="filter">
            {columns ? (
              <select aria-label={`Column of ${name}`} {...bind('column')}>
                {[...new Set([...columns, filter.column])].map((column) => (
                  <option key={column} value={column}>
                    {columnName(column)}
                  </option>
                ))}
              </select>
            ) : (
              <input aria-label={`Column of ${name}`} placeholder="Column" {...bind('column')} />
            )}
            is
            <input aria-label={`Value of ${name}`} placeholder="Value" {...bind('value')} />
            <IconButton icon={X} label={`Remove ${name}`} onClick={() => onChange(filters.toSpliced(index, 1))} />
          </div>
        );
      })}
      <div className="row">
        <Button icon={Plus} onClick={add}>
          Add a filter
        </Button>
        {filters.length > 0 && <p className="muted">Use a column twice to count either value.</p>}
      </div>
    </>
  );
}
