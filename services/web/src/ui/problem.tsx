import type { ReactElement } from 'react';
import { explain } from '../service/errors.ts';
import { Notice } from './notice.tsx';

/** Why a request failed, if it did. */
export function Problem({ error, onRetry }: { error: Error | null; onRetry?: () => void }): ReactElement | null {
  if (!error) return null;
  return (
    <Notice tone="danger">
      {explain(error)}{' '}
      {onRetry && (
        <button type="button" className="link" onClick={() => onRetry()}>
          Try again
        </button>
      )}
    </Notice>
  );
}
