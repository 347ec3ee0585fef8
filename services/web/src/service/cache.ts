import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import { keyWanted } from './api-key.ts';
import { hasCode } from './errors.ts';

export function askForKeyIfRefused(error: unknown): void {
  if (hasCode(error, 'UNAUTHORIZED')) keyWanted.set(true);
}

/** Results never change, and the client does the retrying. */
export const cache = new QueryClient({
  queryCache: new QueryCache({ onError: askForKeyIfRefused }),
  mutationCache: new MutationCache({ onError: askForKeyIfRefused }),
  defaultOptions: {
    queries: { staleTime: Number.POSITIVE_INFINITY, retry: false, networkMode: 'always', refetchOnReconnect: true },
    mutations: { networkMode: 'always' },
  },
});
