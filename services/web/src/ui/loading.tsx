import type { ReactElement } from 'react';

export function Loading({ what, className = '' }: { what: string; className?: string }): ReactElement {
  return (
    <div className={`skeleton ${className}`} role="status">
      <span className="unseen">Loading {what}</span>
    </div>
  );
}
