import type { ReactElement } from 'react';
import { counted } from '../figures/format.ts';
import type { CompletedJob } from '../service/completed-job.ts';
import { hasAdvice, plainMessage } from '../text/plain-message.ts';
import { Notice } from '../ui/notice.tsx';
import { SKIPPED_ID } from './skipped-rows.tsx';

function showSkipped(): void {
  const section = document.getElementById(SKIPPED_ID);
  section?.focus({ preventScroll: true });
  section?.scrollIntoView();
}

/** Said better elsewhere on the page: by the list of skipped rows, and under how the file was read. */
const SHOWN_ELSEWHERE = ['ROWS_SKIPPED', 'NO_DATE_COLUMN'];

/** Whatever bears on the total stands right under it. */
export function Cautions({ job, onAdjust }: { job: CompletedJob; onAdjust: () => void }): ReactElement | null {
  const { rowsSkipped } = job.metrics;
  const warnings = job.warnings.filter(({ code }) => !SHOWN_ELSEWHERE.includes(code));
  if (rowsSkipped === 0 && warnings.length === 0) return null;
  return (
    <Notice tone="warning">
      <ul className="cautions">
        {rowsSkipped > 0 && (
          <li>
            <strong>{counted(rowsSkipped, 'row')} could not be counted.</strong>{' '}
            <button type="button" className="link" onClick={showSkipped}>
              See which and why
            </button>
          </li>
        )}
        {warnings.map(({ message }) => (
          <li key={message}>
            {plainMessage(message)}{' '}
            {hasAdvice(message) && (
              <button type="button" className="link" onClick={onAdjust}>
                Change this
              </button>
            )}
          </li>
        ))}
      </ul>
    </Notice>
  );
}
