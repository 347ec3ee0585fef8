import { useSyncExternalStore } from 'react';

// Addresses live in the fragment, so that a server or gateway needs no rule for them.
export const START_ADDRESS = '#/';
export const jobAddress = (id: string): string => `#/jobs/${id}`;

export function goTo(address: string): void {
  location.hash = address;
}

export function openJobId(): string | undefined {
  return /^#\/jobs\/([\w-]+)/.exec(location.hash)?.[1];
}

function subscribe(onChange: () => void): () => void {
  addEventListener('hashchange', onChange);
  return () => removeEventListener('hashchange', onChange);
}

export function useOpenJobId(): string | undefined {
  return useSyncExternalStore(subscribe, openJobId);
}
