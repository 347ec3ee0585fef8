import type { Job } from '@tallyline/client';
import { type ReactElement, type SubmitEvent, useState } from 'react';
import { useRerun } from '../service/launch.ts';
import { hasAdvice } from '../text/plain-message.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Problem } from '../ui/problem.tsx';
import { FilterList } from './filter-list.tsx';
import { SettingField } from './setting-field.tsx';
import { applyChanges, type Changes, filtersOf, type Setting } from './settings.ts';

export function AdjustDialog({ job, onClose }: { job: Job; onClose: () => void }): ReactElement {
  const [changes, setChanges] = useState<Changes>({});
  const [filters, setFilters] = useState(() => filtersOf(job.options));
  const rerun = useRerun(job);
  const { detected } = job;
  const container: Setting[] = detected?.sheet ? ['sheet'] : ['delimiter', 'charset'];

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const options = applyChanges(job.options, changes, filters);
    const wantsRows = event.nativeEvent.submitter?.getAttribute('value') === 'rows';
    rerun.mutate(
      wantsRows ? { kind: 'rows', options: { ...options, period: undefined } } : { kind: 'totals', options },
    );
  }

  const fields = (...settings: Setting[]): ReactElement => (
    <div className="fields">
      {settings.map((setting) => (
        <SettingField key={setting} job={job} setting={setting} changes={changes} onChange={setChanges} />
      ))}
    </div>
  );
  return (
    <Dialog title="Filter or change" wide onClose={onClose}>
      <form className="stack" onSubmit={submit}>
        <p className="muted">Your file is read again, with no second upload. This analysis stays in your history.</p>
        <fieldset>
          <legend>Columns</legend>
          {fields('groupBy', 'sum', 'date')}
        </fieldset>
        <fieldset className="stack">
          <legend>Count only some rows</legend>
          {fields('from', 'to')}
          <FilterList columns={detected?.columns} filters={filters} onChange={setFilters} />
        </fieldset>
        <details open={!detected || job.warnings.some(({ message }) => hasAdvice(message))}>
          <summary>More settings</summary>
          {fields(
            'decimal',
            'dateOrder',
            'period',
            'normalize',
            'header',
            ...container,
            ...(detected ? [] : ['sheet' as const]),
          )}
        </details>
        <Problem error={rerun.error} />
        <footer className="row">
          <Button type="submit" look="primary" disabled={rerun.isPending}>
            Add it up again
          </Button>
          <Button type="submit" value="rows" disabled={rerun.isPending}>
            List the matching rows
          </Button>
        </footer>
      </form>
    </Dialog>
  );
}
