import { type PartialResult, type Plan, paddedLine, type ScanRange, scan } from '@tallyline/engine';
import { newRunId, scratchKey } from '@tallyline/jobs/output';
import { ObjectNotFoundError } from '@tallyline/storage';
import type { Assignment } from './assignment.ts';
import { pointsOf, watchOf } from './progress.ts';
import { SCRATCH_VERSION, unwrap, wrap } from './scratch-version.ts';
import { storedSource } from './stored-source.ts';

const READ_AT_ONCE = 16;

/** One range under one plan. A range that is scanned again gets a new name, so no partial is ever stale. */
export interface Shard {
  name: string;
  index: number;
  range: ScanRange;
  planName: string;
  version: number;
}

/** What a job remembers while its shards run. The plan and the partials are in the store. */
export interface Checkpoint {
  planName: string;
  shards: Shard[];
  version: number;
}

export const shardOf = (planName: string, index: number, range: ScanRange): Shard => ({
  name: `${index}-${newRunId()}`,
  index,
  range,
  planName,
  version: SCRATCH_VERSION,
});

export async function readPlan({ store, manifest }: Assignment, planName: string): Promise<Plan> {
  const key = scratchKey(manifest, planName);
  const body = await store.get(key);
  if (!body) throw new ObjectNotFoundError(key);
  return unwrap(body.toString());
}

export async function storePlan({ store, manifest }: Assignment, plan: Plan, ranges: ScanRange[]): Promise<Checkpoint> {
  const planName = `${newRunId()}.plan`;
  await store.put(scratchKey(manifest, planName), wrap(plan));
  return { planName, shards: ranges.map((range, index) => shardOf(planName, index, range)), version: SCRATCH_VERSION };
}

/**
 * A partial is one object, its summary and then its body, so that two runs of a shard cannot leave half of each. The
 * summary is also stored alone, afterwards: it says that the shard is done, and is all that a review needs.
 */
export async function scanShard(assignment: Assignment, { name, index, range, planName }: Shard): Promise<void> {
  const { store, manifest, signal } = assignment;
  const [plan, source] = await Promise.all([readPlan(assignment, planName), storedSource(assignment)]);
  const { summary, body } = await scan(plan, source, range, watchOf(assignment, String(index)));
  const json = wrap(summary);
  assignment.checkStop();
  assignment.report(String(index), pointsOf(assignment, range.end - range.start));
  async function* partial(): AsyncGenerator<Uint8Array> {
    yield paddedLine(json);
    yield* body;
  }
  await store.putStream(scratchKey(manifest, `${name}.partial`), partial(), { signal });
  await store.put(scratchKey(manifest, `${name}.summary`), json);
}

/** `undefined` for each shard that has not been scanned. */
export async function readSummaries(
  { store, manifest }: Assignment,
  shards: Shard[],
): Promise<(PartialResult['summary'] | undefined)[]> {
  const bodies: (Buffer | undefined)[] = [];
  for (let at = 0; at < shards.length; at += READ_AT_ONCE) {
    const keys = shards.slice(at, at + READ_AT_ONCE).map(({ name }) => scratchKey(manifest, `${name}.summary`));
    bodies.push(...(await Promise.all(keys.map((key) => store.get(key)))));
  }
  return bodies.map((body) => body && unwrap(body.toString()));
}

/** Into a buffer of its size, as gathering the chunks and joining them would take twice the memory. */
async function readWhole({ store, signal, checkStop }: Assignment, key: string): Promise<Buffer> {
  const found = await store.stat(key);
  if (!found) throw new ObjectNotFoundError(key);
  const body = Buffer.allocUnsafeSlow(found.size);
  let filled = 0;
  for await (const chunk of store.read(key, { signal })) {
    checkStop();
    body.set(chunk, filled);
    filled += chunk.length;
  }
  return body.subarray(0, filled);
}

/** One at a time, since each may hold millions of names. */
export async function* readPartials(assignment: Assignment, shards: Shard[]): AsyncGenerator<PartialResult> {
  for (const { name } of shards) {
    assignment.reclaim();
    const bytes = await readWhole(assignment, scratchKey(assignment.manifest, `${name}.partial`));
    const split = bytes.indexOf('\n');
    yield { summary: unwrap(bytes.toString('utf8', 0, split)), body: [bytes.subarray(split + 1)] };
  }
}
