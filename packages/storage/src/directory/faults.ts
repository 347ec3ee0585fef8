import { StoreUnavailableError } from '../errors.ts';

export const hasCode = (error: unknown, ...codes: string[]): boolean =>
  codes.includes((error as NodeJS.ErrnoException | undefined)?.code ?? '');

/** Reports a full, read-only or failing disk as the store being unavailable. */
export function diskFault(error: unknown): never {
  if (error instanceof Error && 'syscall' in error) throw new StoreUnavailableError(error.message, error);
  throw error;
}

/** For `catch`: nothing at that path gives `undefined`, and any other fault is the disk's. */
export function absent(error: unknown): undefined {
  return hasCode(error, 'ENOENT', 'ENOTDIR', 'EISDIR') ? undefined : diskFault(error);
}
