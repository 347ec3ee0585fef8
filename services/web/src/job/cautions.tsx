import type { Warning } from '@tallyline/client';
import { ChevronDown, Info, TriangleAlert } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { counted } from '../figures/format.ts';
import type { CompletedJob } from '../service/completed-job.ts';
import { useRerun } from '../service/launch.ts';
import { usePreview } from '../service/preview.ts';
import { describeWarning } from '../text/doubts.ts';
import { Button } from '../ui/button.tsx';
import { Menu } from '../ui/menu.tsx';
import { Problem } from '../ui/problem.tsx';
import { type Remedy, remediesOf } from '../view/remedies.ts';
import { SKIPPED_ID } from './skipped-rows.tsx';

function showSkipped(): void {
  const section = document.getElementById(SKIPPED_ID);
  section?.focus({ preventScroll: true });
  section?.scrollIntoView();
}

/** Said better elsewhere on the page: by the heading, the list of skipped rows, or under how the file was read. */
const SHOWN_ELSEWHERE = ['COLUMN_ASSUMED', 'ROWS_SKIPPED', 'NO_ROWS', 'NO_DATE_COLUMN'];
/** These say what was done, and cast no doubt on the total. */
const NOTES = [
  ...['SUMMARY_ROWS', 'SEVERAL_DATE_COLUMNS', 'SERIAL_DATES', 'DATE_ORDER_ASSUMED', 'CHARSET_ASSUMED'],
  ...['SEVERAL_SHEETS', 'SEVERAL_TABLES'],
];
const MOST_BUTTONS = 3;
const MENUS: Record<string, string> = { SEVERAL_TABLES: 'Use another table', SEVERAL_SHEETS: 'Use another sheet' };

/** Whatever bears on the total stands right under it, with a button for each remedy. */
export function Cautions({ job }: { job: CompletedJob }): ReactElement | null {
  const rerun = useRerun(job);
  const tables = usePreview(job).data?.tables;
  const { rowsSkipped } = job.metrics;
  const warnings = job.warnings
    .filter(({ code, file }) => !SHOWN_ELSEWHERE.includes(code) && (code !== 'TOTAL_MISMATCH' || file))
    .sort((a, b) => Number(NOTES.includes(a.code)) - Number(NOTES.includes(b.code)));
  if (rowsSkipped === 0 && warnings.length === 0) return null;

  function remedies(warning: Warning | undefined): ReactNode {
    if (!warning) return null;
    const all = remediesOf(job, warning, tables);
    const pick = ({ options }: Remedy): void => rerun.mutate({ options });
    const title = MENUS[warning.code];
    // A table is known by its headings, which are too long for a button.
    const fits = all.length <= (warning.code === 'SEVERAL_TABLES' ? 1 : MOST_BUTTONS);
    const inMenu = fits ? [] : all.splice(title ? 0 : 1);
    const items = inMenu.map((remedy) => ({ ...remedy, onPick: () => pick(remedy) }));
    return (
      <>
        {all.map((remedy) => (
          <Button key={remedy.label} className="small" title={remedy.detail} onClick={() => pick(remedy)}>
            {remedy.label}
          </Button>
        ))}
        {items.length > 0 && (
          <Menu name={title ?? 'More'} className="button small" sections={[{ items }]}>
            {title ?? 'More'}
            <ChevronDown />
          </Menu>
        )}
      </>
    );
  }

  return (
    <>
      <ul className="cautions" aria-label="Warnings">
        {rowsSkipped > 0 && (
          <li className="warning">
            <TriangleAlert />
            <p>
              <strong>{counted(rowsSkipped, 'row')} could not be counted.</strong>{' '}
              <button type="button" className="link" onClick={showSkipped}>
                See which and why
              </button>
            </p>
            <div className="row">{remedies(job.warnings.find(({ code }) => code === 'ROWS_SKIPPED'))}</div>
          </li>
        )}
        {warnings.map((warning) => (
          <li key={warning.message} className={NOTES.includes(warning.code) ? undefined : 'warning'}>
            {NOTES.includes(warning.code) ? <Info /> : <TriangleAlert />}
            <p>{describeWarning(warning)}</p>
            <div className="row">{remedies(warning)}</div>
          </li>
        ))}
      </ul>
      <Problem error={rerun.error} />
    </>
  );
}
