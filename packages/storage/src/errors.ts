// Each kind of error is recognised by how its message begins, because one that has crossed from a worker thread keeps
// its message but loses its class, and may lose its code.
const UNAVAILABLE = 'The object store is unavailable: ';
const REFUSED = 'The object store refused a request: ';
const UNSUITABLE = `${REFUSED}it does not support conditional writes. `;
const NOT_FOUND = 'The object store has no ';
const DAMAGED = 'A stored object is damaged: ';

/** An outage: the store is down, silent, overloaded or full. The same call may succeed later. */
export class StoreUnavailableError extends Error {
  override readonly name = 'StoreUnavailableError';
  readonly code = 'STORE_UNAVAILABLE';

  constructor(reason: string, cause?: unknown) {
    super(UNAVAILABLE + reason, { cause });
  }
}

/** The store answered, and will answer the same until a setting or a permission is changed. */
export class StoreRefusedError extends Error {
  override readonly name = 'StoreRefusedError';
  readonly code = 'STORE_REFUSED';

  constructor(reason: string, cause?: unknown) {
    super(REFUSED + reason, { cause });
  }
}

/** The server cannot create an object only if it is absent, so Tallyline must not write to it at all. */
export class StoreUnsuitableError extends StoreRefusedError {
  constructor(finding: string, cause?: unknown) {
    super('', cause);
    this.message =
      `${UNSUITABLE}${finding} Without them a job could be created twice, or end twice. ` +
      'Upgrade the server, or use one that docs/deployment.md lists as working.';
  }
}

export class ObjectNotFoundError extends Error {
  override readonly name = 'ObjectNotFoundError';
  readonly code = 'OBJECT_NOT_FOUND';

  constructor(key: string) {
    super(NOT_FOUND + key);
  }
}

/** An object that was stored is missing, cut short or altered. Reading it again will not help. */
export class StoreDamagedError extends Error {
  override readonly name = 'StoreDamagedError';
  readonly code = 'STORE_DAMAGED';

  /** `finding` completes a sentence about the key, such as "is missing". */
  constructor(key: string, finding: string, cause?: unknown) {
    super(`${DAMAGED}${key} ${finding}`, { cause });
  }
}

const begins = (error: unknown, text: string): boolean => error instanceof Error && error.message.startsWith(text);

export const isStoreUnavailable = (error: unknown): boolean => begins(error, UNAVAILABLE);
export const isStoreRefused = (error: unknown): boolean => begins(error, REFUSED);
export const isObjectNotFound = (error: unknown): boolean => begins(error, NOT_FOUND);
export const isStoreDamaged = (error: unknown): boolean => begins(error, DAMAGED);
