import { ApiError } from '@tallyline/contracts';
import type { Load } from '@tallyline/jobs';
import type { FastifyRequest } from 'fastify';
import { declaredBytes } from '../body/decode.ts';
import type { IngestSettings } from '../context.ts';
import { overStorageQuota } from '../submission/store-upload.ts';

const RETRY_SECONDS = 2;

interface Reserved {
  jobs: number;
  bytes: number;
}

/** What a request says that it will store. JSON is stored as CSV, whose size is known only as it is written. */
function bytesOf({ headers }: FastifyRequest): number {
  if (/^application\/json/i.test(headers['content-type'] ?? '')) return 0;
  return Math.max(Number(headers['upload-length']) || 0, declaredBytes(headers) ?? 0);
}

/** The limits on each tenant. Requests that are under way on this replica count too, so a burst cannot pass them. */
export class Quotas {
  readonly #settings: IngestSettings;
  readonly #reserved = new Map<string, Reserved>();

  constructor(settings: IngestSettings) {
    this.#settings = settings;
  }

  /**
   * Reserves room for a request until `release`. Call it before reading the tenant's load, and `check` after. That
   * throws if the request is over a quota, and otherwise gives the most bytes that it may store.
   */
  reserve(request: FastifyRequest): { check(load: Load): number; release(): void } {
    const { tenantMaxPendingJobs: maxJobs = Infinity, tenantMaxStoredBytes: maxBytes = Infinity } = this.#settings;
    const bytes = bytesOf(request);
    const ahead = this.#add(request.tenant, 1, bytes);
    const tryLater = (message: string): ApiError =>
      new ApiError('QUOTA_EXCEEDED', message, { retryAfterSeconds: RETRY_SECONDS });
    let isReleased = false;
    return {
      check({ ownUnfinishedJobs, ownStoredBytes }): number {
        const room = maxBytes - ownStoredBytes;
        if (room <= 0 || bytes > room) throw overStorageQuota(maxBytes);
        if (bytes + ahead.bytes > room) {
          throw tryLater(`With your uploads under way, this would pass your quota of ${maxBytes} stored bytes.`);
        }
        if (ownUnfinishedJobs + ahead.jobs >= maxJobs) {
          throw tryLater(`Your quota is ${maxJobs} unfinished jobs. Try again when one has ended.`);
        }
        return room - ahead.bytes;
      },
      release: (): void => {
        if (!isReleased) this.#add(request.tenant, -1, -bytes);
        isReleased = true;
      },
    };
  }

  /** Gives what was reserved before. */
  #add(tenant: string, jobs: number, bytes: number): Reserved {
    const before = this.#reserved.get(tenant) ?? { jobs: 0, bytes: 0 };
    this.#reserved.set(tenant, { jobs: before.jobs + jobs, bytes: before.bytes + bytes });
    return before;
  }
}
