import type { PartialResult, Schedule, ShardSummary } from '@tallyline/engine';
import { newRunId, scratchKey } from '@tallyline/jobs/output';
import { putChecked, readWhole, StoreDamagedError, type StoredObject, seal, unseal } from '@tallyline/storage';
import { type Checkpoint, SCRATCH_VERSION, type Shard } from './checkpoint.ts';
import type { TaskContext } from './context.ts';

// The objects that the tasks of a sharded job leave in the store for each other: a schedule, and each shard's partial.

const READ_AT_ONCE = 16;
/** A partial of a few hundred groups is kept in its shard's record, which spares a write and a read. */
const INLINE_BYTES = 16 << 10;

const serialise = (value: unknown): string => seal({ version: SCRATCH_VERSION, value });

/** Gives `undefined` if the job has no scratch object of that name. */
async function readRecord<Value>({ store, manifest }: TaskContext, name: string): Promise<Value | undefined> {
  const key = scratchKey(manifest, name);
  const body = await store.get(key);
  if (!body) return undefined;
  const { version, value } = unseal<{ version: number; value: Value }>(key, body);
  if (version !== SCRATCH_VERSION) throw new Error(`${key} has version ${version}, not ${SCRATCH_VERSION}`);
  return value;
}

export async function readSchedule(context: TaskContext, name: string): Promise<Schedule> {
  const schedule = await readRecord<Schedule>(context, name);
  if (!schedule) throw new StoreDamagedError(scratchKey(context.manifest, name), 'is missing');
  return schedule;
}

/** The shards that are `done` keep their names, and so their partials. */
export async function writeSchedule(
  { store, manifest }: TaskContext,
  schedule: Schedule,
  done: Shard[],
): Promise<Checkpoint> {
  const scheduleName = `${newRunId()}.schedule`;
  await store.put(scratchKey(manifest, scheduleName), serialise(schedule));
  const names = new Map(done.map(({ id, name }) => [id, name]));
  const shards = schedule.shards.map(({ id }): Shard => {
    return { name: names.get(id) ?? `${id}-${newRunId()}`, id, scheduleName, version: SCRATCH_VERSION };
  });
  return { scheduleName, shards, version: SCRATCH_VERSION };
}

/** The record of a scanned shard. It is written after the body that it names, and is all that a review needs. */
export interface Scanned {
  summary: ShardSummary;
  body: StoredObject;
}

export async function writePartial(
  context: TaskContext,
  { name }: Shard,
  partial: PartialResult<ShardSummary>,
): Promise<void> {
  const { store, manifest, signal } = context;
  // Each run of a shard has a body of its own, so a record never has the checksums of another run's.
  const key = scratchKey(manifest, `${name}.${newRunId()}.partial`);
  const body = await putChecked(store, key, partial.body, { signal, inlineBytes: INLINE_BYTES });
  const scanned: Scanned = { summary: partial.summary, body };
  await store.put(scratchKey(manifest, `${name}.summary`), serialise(scanned));
}

/** Gives `undefined` for each shard that has not been scanned. */
export async function readScanned(context: TaskContext, shards: Shard[]): Promise<(Scanned | undefined)[]> {
  const records: (Scanned | undefined)[] = [];
  for (let at = 0; at < shards.length; at += READ_AT_ONCE) {
    const names = shards.slice(at, at + READ_AT_ONCE).map(({ name }) => `${name}.summary`);
    records.push(...(await Promise.all(names.map((name) => readRecord<Scanned>(context, name)))));
  }
  return records;
}

/** Reads the shards' partials one at a time, since each may hold millions of groups. */
export async function* readPartials(
  context: TaskContext,
  records: Scanned[],
): AsyncGenerator<PartialResult<ShardSummary>> {
  const { store, signal } = context;
  for (const { summary, body } of records) {
    context.collectGarbage();
    context.throwIfStopped();
    yield { summary, body: [await readWhole(store, body, { signal })] };
  }
}
