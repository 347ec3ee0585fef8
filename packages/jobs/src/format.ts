import { ApiError } from '@tallyline/contracts';

/** The version of every stored record. A release reads its own and all earlier ones. Each has its own queues. */
export const FORMAT = 2;

/** A later release wrote something that this one could misread. It is left untouched, for a replica of that release. */
export class LaterReleaseError extends ApiError {
  constructor(reason: string) {
    const message = `This replica is too old for the job: ${reason}. Try again once Tallyline has been upgraded.`;
    super('UNAVAILABLE', message, { retryAfterSeconds: 1, cause: new Error(message) });
  }
}

/** Every record is read through this, whether from the store, a Redis hash or a channel. */
export function checkFormat<Value>(record: Value): Value {
  const { format = 1 } = record as { format?: number };
  if (format > FORMAT) throw new LaterReleaseError(`its record has format ${format}, and this release reads ${FORMAT}`);
  return record;
}
