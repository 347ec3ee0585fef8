import { checkFormat } from '../format.ts';
import type { Load } from '../jobs.ts';
import type { Ending, JobRef, JobState } from '../records.ts';
import { escapeTenant, pathOf, refOf } from '../stored/layout.ts';
import { type Connection, PREFIX } from './connection.ts';
import * as scripts from './live-scripts.ts';
import { type Moment, noticeRestart } from './memory.ts';

const RECENT = `${PREFIX}:recent`;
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

const parse = <Value>(text: string | null | undefined): Value | undefined =>
  text ? checkFormat(JSON.parse(text)) : undefined;
const stringify = (value: object | undefined): string => (value ? JSON.stringify(value) : '');

/** The state of unfinished and recently ended jobs. All of it but progress can be made again from the store. */
export class LiveJobs {
  readonly #connection: Connection;
  #moment: Moment = '';

  /** Takes a connection that is not ready yet, so that a restart is noticed before anything is believed. */
  constructor(connection: Connection) {
    this.#connection = connection;
    connection.redis.on('ready', () => this.#note(noticeRestart(connection, [])).catch(() => {}));
  }

  /** The last that Redis has told of, and so one that is past. Take it before reading the store. */
  get moment(): Moment {
    return this.#moment;
  }

  async read(job: JobRef): Promise<JobState | 'deleted' | undefined> {
    const reply = await this.#note(scripts.read(this.#connection, [liveKey(job)]));
    if (reply === 'deleted') return reply;
    const [manifest1, manifest2, upload, ended, progress, startedAt] = reply ?? [];
    const manifest = manifest2 ?? manifest1;
    if (!manifest) return undefined;
    const ending = parse<Ending>(ended);
    return {
      manifest: checkFormat(JSON.parse(manifest)),
      upload: parse(upload),
      ending,
      status: ending?.status ?? (startedAt || progress ? 'processing' : 'pending'),
      progress: Math.max(ending?.progress ?? 0, Number(progress)),
    };
  }

  async isOver(job: JobRef): Promise<boolean> {
    return (await this.#connection.ask((redis) => redis.hexists(liveKey(job), 'over'))) === 1;
  }

  admit(state: JobState, readAfter: Moment): Promise<scripts.Verdict> {
    return this.#tell(scripts.admit, state, undefined, readAfter);
  }

  /** Marks the job as processing and charges the step a try, which `refund` gives back if it comes to no harm. */
  async begin(job: JobRef, step: string): Promise<Begun | 'over' | 'unknown'> {
    const reply = await this.#note(scripts.begin(this.#connection, [liveKey(job)], step, Date.now()));
    if (typeof reply === 'string') return reply;
    const [manifest, upload, progress, startedAt, tries] = reply;
    return {
      state: {
        manifest: checkFormat(JSON.parse(manifest)),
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

  /** With no moment, it is taken only for a job that Redis knows. */
  finish(state: JobState, ending: Ending, readAfter: Moment = ''): Promise<scripts.Verdict> {
    return this.#tell(scripts.finish, state, ending, readAfter);
  }

  forget(job: JobRef): Promise<void> {
    return scripts.forget(this.#connection, [liveKey(job), UNFINISHED], pathOf(job));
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

  #tell(
    script: typeof scripts.admit,
    { manifest, upload }: JobState,
    ending: Ending | undefined,
    readAfter: Moment,
  ): Promise<scripts.Verdict> {
    const keys = [liveKey(manifest), UNFINISHED, RECENT];
    const records = [manifest, upload, ending];
    const field = records.some((record) => (record?.format ?? 1) > 1) ? 'manifest2' : 'manifest';
    return this.#note(script(this.#connection, keys, readAfter, pathOf(manifest), field, ...records.map(stringify)));
  }

  async #note<Reply>(replying: Promise<[Moment, Reply]>): Promise<Reply> {
    const [moment, reply] = await replying;
    this.#moment = moment;
    return reply;
  }
}
