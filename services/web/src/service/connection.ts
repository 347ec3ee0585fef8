import { Tallyline, type TallylineError } from '@tallyline/client';
import { createStore } from '../store.ts';
import { apiKey } from './api-key.ts';

/** Long enough for the next try to fail in its turn, so that the message does not flicker. */
const LINGER_MS = 2000;

/** Why requests are being tried again, while they are. */
export const retrying = createStore<string | undefined>(undefined);
let calm: ReturnType<typeof setTimeout> | undefined;

function onRetry(error: TallylineError, delayMs: number): void {
  const cause = error.code === 'NETWORK' ? 'The connection was lost.' : 'The service is busy.';
  retrying.set(`${cause} Trying again: this page will carry on by itself.`);
  clearTimeout(calm);
  calm = setTimeout(() => retrying.set(undefined), delayMs + LINGER_MS);
}

export function connect(key: string | undefined, retryForMs?: number): Tallyline {
  return new Tallyline({ url: new URL('.', location.href).href, apiKey: key, retryForMs, onRetry });
}

let client = connect(apiKey.get());
apiKey.subscribe(() => {
  client = connect(apiKey.get());
});

export function service(): Tallyline {
  return client;
}
