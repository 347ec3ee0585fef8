import type { Job } from '@tallyline/client';
import { ChevronDown } from 'lucide-react';
import type { ReactElement } from 'react';
import { useRerun } from '../service/launch.ts';
import { usePreview } from '../service/preview.ts';
import { Menu } from '../ui/menu.tsx';
import { Problem } from '../ui/problem.tsx';
import { type Remedy, tableRemedies } from '../view/remedies.ts';
import { withOption } from '../view/view.ts';

/** A job that failed on its columns may simply have read the wrong table or sheet. */
export function OtherSources({ job }: { job: Job }): ReactElement | null {
  const rerun = useRerun(job);
  const tables = usePreview(job).data?.tables ?? [];
  const sheets = job.choices?.find(({ option }) => option === 'sheet')?.candidates ?? [];
  if (tables.length < 2 && sheets.length < 2) return null;
  const section = (title: string, remedies: Remedy[]) => ({
    title,
    items: remedies.map(({ options, ...item }) => ({ ...item, onPick: () => rerun.mutate({ options }) })),
  });
  const sections = [
    section('Tables', tables.length > 1 ? tableRemedies(job, tables) : []),
    section(
      'Sheets',
      sheets.map((label) => ({ label, options: withOption(job.options, 'sheet', label) })),
    ),
  ];
  return (
    <>
      <Menu name="Tables and sheets" className="button small" sections={sections}>
        Read another {sheets.length > 1 ? 'sheet' : 'table'}
        <ChevronDown />
      </Menu>
      <Problem error={rerun.error} />
    </>
  );
}
