import { randomUUID } from 'node:crypto';
import { type Connection, prefixOf, script } from './connection.ts';

const renew = script<number>(`
  return redis.call('GET', KEYS[1]) == ARGV[1] and redis.call('PEXPIRE', KEYS[1], ARGV[2]) or 0`);

const complete = script<void>(`
  if redis.call('GET', KEYS[1]) ~= ARGV[1] then return end
  redis.call('DEL', KEYS[1])
  if ARGV[2] ~= '' then redis.call('SET', KEYS[2], ARGV[2]) end`);

/** A chore that one processor at a time does for all, and the note that the last to do it left. */
export class Duty<Note> {
  readonly #connection: Connection;
  readonly #lease: string;
  readonly #note: string;
  readonly #leaseMs: number;

  constructor(connection: Connection, name: string, leaseMs: number) {
    this.#connection = connection;
    this.#lease = `${prefixOf()}:duty:${name}:lease`;
    this.#note = `${prefixOf()}:duty:${name}`;
    this.#leaseMs = leaseMs;
  }

  /** The new note is kept only if the lease outlived the chore, so a chore during which Redis was emptied is redone. */
  async doIf(isDue: (last?: Note) => boolean, chore: (last?: Note) => Promise<Note>): Promise<void> {
    const connection = this.#connection;
    const text = await connection.ask((redis) => redis.get(this.#note));
    const last = text ? JSON.parse(text) : undefined;
    if (!isDue(last)) return;
    const token = randomUUID();
    if (!(await connection.ask((redis) => redis.set(this.#lease, token, 'PX', this.#leaseMs, 'NX')))) return;
    const keepLease = (): unknown => renew(connection, [this.#lease], token, this.#leaseMs).catch(() => {});
    const renewals = setInterval(keepLease, this.#leaseMs / 3);
    let note = '';
    try {
      note = JSON.stringify(await chore(last));
    } finally {
      clearInterval(renewals);
      await complete(connection, [this.#lease, this.#note], token, note);
    }
  }
}
