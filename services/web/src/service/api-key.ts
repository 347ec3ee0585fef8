import { createStore } from '../store.ts';

const ITEM = 'tallyline.apiKey';

/** A browser that blocks site data throws at the mere mention of its storage. The key then lasts until a reload. */
function withStorage<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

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
