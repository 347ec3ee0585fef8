import { TallylineError } from '@tallyline/client';
import { asSentence } from '../text/wording.ts';

export function hasCode(error: unknown, code: string): boolean {
  return error instanceof TallylineError && error.code === code;
}

export function explain(error: Error): string {
  if (hasCode(error, 'NETWORK')) return 'The service cannot be reached. Check your connection.';
  if (hasCode(error, 'UNAUTHORIZED')) return 'That key was not accepted.';
  if (hasCode(error, 'SOURCE_UNAVAILABLE')) return 'The file behind this analysis is not stored. Bring it again.';
  const traceable = error instanceof TallylineError && error.requestId && (error.status ?? 0) >= 500;
  return asSentence(error.message) + (traceable ? ` Reference: ${error.requestId}` : '');
}
