import type { ReactElement } from 'react';
import { counted } from '../figures/format.ts';
import { asSentence } from '../service/errors.ts';
import { Notice } from '../ui/notice.tsx';
import type { CompletedJob } from './completed-job.ts';
import { SKIPPED_ID } from './skipped-rows.tsx';

function showSkipped(): void {
  const section = document.getElementById(SKIPPED_ID);
  section?.focus({ preventScroll: true });
  section?.scrollIntoView();
}

/** Whatever bears on the total stands right under it. */
export function Cautions({ job: { metrics, warnings } }: { job: CompletedJob }): ReactElement | null {
  const { rowsSkipped } = metrics;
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
          <li key={message}>{asSentence(message)}</li>
        ))}
      </ul>
    </Notice>
  );
}
