import type { Job } from '@tallyline/client';
import { type ReactElement, useState } from 'react';
import { useRerun } from '../service/launch.ts';
import { FormDialog } from '../ui/form-dialog.tsx';
import { Problem } from '../ui/problem.tsx';
import { withOption } from '../view/view.ts';
import { type Setting, SettingField } from './setting-field.tsx';

/** In the order in which they apply: a change to one of the first forgets the columns that were chosen. */
function settingsOf({ detected }: Job): Setting[] {
  const container: Setting[] = detected?.sheet ? ['sheet'] : ['delimiter', 'charset'];
  return [
    ...(detected ? container : [...container, 'sheet' as const]),
    ...(['header', 'decimal', 'date', 'dateOrder', 'period', 'normalize', 'blankNames'] as const),
  ];
}

export function AdjustDialog({ job, onClose }: { job: Job; onClose: () => void }): ReactElement {
  const [changes, setChanges] = useState<Partial<Record<Setting, string>>>({});
  const rerun = useRerun(job);
  const settings = settingsOf(job);
  const given = (setting: Setting): string => String(job.options[setting] ?? '').replace(/^auto$/, '');

  function submit(): void {
    const options = settings
      .filter((setting) => (changes[setting] ?? given(setting)) !== given(setting))
      .reduce((all, setting) => withOption(all, setting, changes[setting] ?? ''), job.options);
    rerun.mutate({ options }, { onSuccess: onClose });
  }

  return (
    <FormDialog
      title="How the file is read"
      wide
      action="Read it again"
      disabled={rerun.isPending}
      onSubmit={submit}
      onClose={onClose}
    >
      <div className="fields">
        {settings.map((setting) => (
          <SettingField
            key={setting}
            job={job}
            setting={setting}
            value={changes[setting] ?? given(setting)}
            onChange={(value) => setChanges({ ...changes, [setting]: value })}
          />
        ))}
      </div>
      <Problem error={rerun.error} />
    </FormDialog>
  );
}
