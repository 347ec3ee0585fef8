import { type PartialResult, paddedLine, type Schedule, type ShardSummary } from '@tallyline/engine';
import { newRunId, scratchKey } from '@tallyline/jobs/output';
import { ObjectNotFoundError } from '@tallyline/storage';
import { type Checkpoint, SCRATCH_VERSION, type Shard } from './checkpoint.ts';
import type { TaskContext } from './context.ts';

// The objects that the tasks of a sharded job leave in the store for each other: a schedule, and each shard's partial.

const READ_AT_ONCE = 16;

const serialise = (value: unknown): string => JSON.stringify({ version: SCRATCH_VERSION, value });

function parse<Value>(json: string): Value {
  const { version, value } = JSON.parse(json);
  if (version !== SCRATCH_VERSION) throw new Error(`A shard's file has version ${version}, not ${SCRATCH_VERSION}`);
  return value;
}

export async function readSchedule({ store, manifest }: TaskContext, scheduleName: string): Promise<Schedule> {
  const key = scratchKey(manifest, scheduleName);
  const body = await store.get(key);
  if (!body) throw new ObjectNotFoundError(key);
  return parse(body.toString());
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

/**
 * A partial is one object, its summary and then its body, so that two runs of a shard cannot leave half of each. The
 * summary is also stored alone, afterwards: it says that the shard is done, and is all that a review needs.
 */
export async function writePartial(
  context: TaskContext,
  { name }: Shard,
  { summary, body }: PartialResult<ShardSummary>,
): Promise<void> {
  const { store, manifest, signal } = context;
  const json = serialise(summary);
  async function* partial(): AsyncGenerator<Uint8Array> {
    yield paddedLine(json);
    yield* body;
  }
  await store.putStream(scratchKey(manifest, `${name}.partial`), partial(), { signal });
  await store.put(scratchKey(manifest, `${name}.summary`), json);
}

/** Gives `undefined` for each shard that has not been scanned. */
export async function readSummaries(
  { store, manifest }: TaskContext,
  shards: Shard[],
): Promise<(ShardSummary | undefined)[]> {
  const bodies: (Buffer | undefined)[] = [];
  for (let at = 0; at < shards.length; at += READ_AT_ONCE) {
    const keys = shards.slice(at, at + READ_AT_ONCE).map(({ name }) => scratchKey(manifest, `${name}.summary`));
    bodies.push(...(await Promise.all(keys.map((key) => store.get(key)))));
  }
  return bodies.map((body) => body && parse(body.toString()));
}

/** Reads an object into one buffer of its size. Gathering its chunks and joining them would take twice the memory. */
async function readWhole({ store, signal, throwIfStopped }: TaskContext, key: string): Promise<Buffer> {
  const found = await store.stat(key);
  if (!found) throw new ObjectNotFoundError(key);
  const body = Buffer.allocUnsafeSlow(found.size);
  let filled = 0;
  for await (const chunk of store.read(key, { signal })) {
    throwIfStopped();
    body.set(chunk, filled);
    filled += chunk.length;
  }
  return body.subarray(0, filled);
}

/** Reads the shards' partials one at a time, since each may hold millions of groups. */
export async function* readPartials(
  context: TaskContext,
  shards: Shard[],
): AsyncGenerator<PartialResult<ShardSummary>> {
  for (const { name } of shards) {
    context.collectGarbage();
    const bytes = await readWhole(context, scratchKey(context.manifest, `${name}.partial`));
    const split = bytes.indexOf('\n');
    yield { summary: parse(bytes.toString('utf8', 0, split)), body: [bytes.subarray(split + 1)] };
  }
}
