import { createStore } from '../store.ts';
import { withStorage } from './storage.ts';

const ITEM = 'tallyline.apiKey';

export const apiKey = createStore(
  withStorage(() => sessionStorage.getItem(ITEM) ?? localStorage.getItem(ITEM)) ?? undefined,
);

/** Whether the service has refused a request for want of a valid key. */
export const keyWanted = createStore(false);

function clearStorage(): void {
  withStorage(() => {
    sessionStorage.removeItem(ITEM);
    localStorage.removeItem(ITEM);
  });
}

export function saveKey(key: string, lasting: boolean): void {
  clearStorage();
  withStorage(() => (lasting ? localStorage : sessionStorage).setItem(ITEM, key));
  apiKey.set(key);
  keyWanted.set(false);
}

export function forgetKey(): void {
  clearStorage();
  // A reload leaves nothing of this tenant in memory, and no request under way.
  location.reload();
}
