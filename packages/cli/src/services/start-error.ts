/** Why a service cannot start, and what to do about it. It is shown as it is, with no stack. */
export class StartError extends Error {
  override readonly name = 'StartError';
}
