/** The store is down, silent, full or refusing. The same call may succeed later. */
export class StoreUnavailableError extends Error {
  override readonly name = 'StoreUnavailableError';
  readonly code = 'STORE_UNAVAILABLE';

  constructor(reason: string, cause?: unknown) {
    super(`The object store is unavailable: ${reason}`, { cause });
  }
}

export class ObjectNotFoundError extends Error {
  override readonly name = 'ObjectNotFoundError';
  readonly code = 'OBJECT_NOT_FOUND';

  constructor(key: string) {
    super(`The object store has no ${key}`);
  }
}

// An error that crossed from a worker thread has lost its class and may have lost its code, but keeps its message.
const begins = (error: unknown, text: string): boolean => error instanceof Error && error.message.startsWith(text);

export const isStoreUnavailable = (error: unknown): boolean => begins(error, 'The object store is unavailable: ');
export const isObjectNotFound = (error: unknown): boolean => begins(error, 'The object store has no ');
