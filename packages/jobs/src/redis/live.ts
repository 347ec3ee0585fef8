import type { Load } from '../jobs.ts';
import type { Ending, JobRef, JobState } from '../records.ts';
import { escapeTenant, pathOf, refOf } from '../stored/layout.ts';
import { type Connection, PREFIX } from './connection.ts';
import * as scripts from './live-scripts.ts';

const MINUTE = 60_000;
/** Ended jobs are only cached here, which bounds Redis's memory however many the store holds. */
const RECENT = { key: `${PREFIX}:recent`, count: 2000, keepMs: 60 * MINUTE };
/** Long enough for any request that read the job before it was deleted to have ended. */
const DELETED_MS = 10 * MINUTE;
const UNFINISHED = `${PREFIX}:unfinished`;

export const liveKey = (job: JobRef): string => `${PREFIX}:job:${pathOf(job)}`;

/** What is published on a job's channel. */
export type Change = { progress: number } | { ending: Ending } | { deleted: true };

export interface Begun {
  state: JobState;
  startedAt: number;
  /** This try, and the earlier ones that never came back. */
  tries: number;
}

const parse = <Value>(text: string | null | undefined): Value | undefined => (text ? JSON.parse(text) : undefined);
const stringify = (value: object | undefined): string => (value ? JSON.stringify(value) : '');

/** The state of unfinished and recently ended jobs. All of it but progress can be made again from the store. */
export class LiveJobs {
  readonly #connection: Connection;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  async read(job: JobRef): Promise<JobState | 'deleted' | undefined> {
    const [over, manifest, upload, ended, progress, startedAt] = await this.#connection.ask((redis) =>
      redis.hmget(liveKey(job), 'over', 'manifest', 'upload', 'ending', 'progress', 'startedAt'),
    );
    if (over === 'deleted') return over;
    if (!manifest) return undefined;
    const ending = parse<Ending>(ended);
    return {
      manifest: JSON.parse(manifest),
      upload: parse(upload),
      ending,
      status: ending?.status ?? (startedAt ? 'processing' : 'pending'),
      progress: Math.max(ending?.progress ?? 0, Number(progress)),
    };
  }

  async isOver(job: JobRef): Promise<boolean> {
    return (await this.#connection.ask((redis) => redis.hexists(liveKey(job), 'over'))) === 1;
  }

  admit({ manifest, upload }: JobState): Promise<void> {
    const keys = [liveKey(manifest), UNFINISHED];
    return scripts.admit(this.#connection, keys, pathOf(manifest), stringify(manifest), stringify(upload));
  }

  /** Marks the job as processing and charges the step a try, which `refund` gives back if it comes to no harm. */
  async begin(job: JobRef, step: string): Promise<Begun | 'over' | 'unknown'> {
    const reply = await scripts.begin(this.#connection, [liveKey(job)], step, Date.now());
    if (typeof reply === 'string') return reply;
    const [manifest, upload, progress, startedAt, tries] = reply;
    return {
      state: {
        manifest: JSON.parse(manifest),
        upload: parse(upload),
        status: 'processing',
        progress: Number(progress),
      },
      startedAt: Number(startedAt),
      tries,
    };
  }

  refund(job: JobRef, step: string): Promise<void> {
    return scripts.refund(this.#connection, [liveKey(job)], step);
  }

  report(job: JobRef, part: string, points: number): Promise<void> {
    return scripts.report(this.#connection, [liveKey(job)], part, points);
  }

  /** Gives what Redis knew of the job before. */
  finish({ manifest, upload }: JobState, ending: Ending): ReturnType<typeof scripts.finish> {
    const keys = [liveKey(manifest), UNFINISHED, RECENT.key];
    const records = [manifest, upload, ending].map(stringify);
    return scripts.finish(this.#connection, keys, pathOf(manifest), ...records, RECENT.keepMs, RECENT.count);
  }

  forget(job: JobRef): Promise<void> {
    return scripts.forget(this.#connection, [liveKey(job), UNFINISHED], pathOf(job), DELETED_MS);
  }

  dropRecent(): Promise<void> {
    return scripts.dropRecent(this.#connection, [RECENT.key]);
  }

  async *unfinished(): AsyncGenerator<JobRef[]> {
    let cursor = '0';
    do {
      const [next, paths] = await this.#connection.ask((redis) => redis.sscan(UNFINISHED, cursor, 'COUNT', 500));
      yield paths.map(refOf);
      cursor = next;
    } while (cursor !== '0');
  }

  async knock(tenant: string, windowMs: number): Promise<Load> {
    const keys = [`${PREFIX}:rate:${escapeTenant(tenant)}`, UNFINISHED];
    const [requests, windowEndsInMs, unfinishedJobs] = await scripts.knock(this.#connection, keys, windowMs);
    return { requests, windowEndsInMs, unfinishedJobs };
  }
}
