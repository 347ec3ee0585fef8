import type { ReactElement } from 'react';

export function Loading({ what }: { what: string }): ReactElement {
  return (
    <div className="skeleton" role="status">
      <span className="unseen">Loading {what}</span>
    </div>
  );
}
