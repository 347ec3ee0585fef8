import { type Partial, type Plan, type Range, scan } from '@tallyline/engine';
import { newRunId, scratchKey } from '@tallyline/jobs/output';
import { ObjectNotFoundError } from '@tallyline/storage';
import type { Assignment } from './assignment.ts';
import { pointsOf, watchOf } from './progress.ts';
import { storedSource } from './stored-source.ts';

const READ_AT_ONCE = 16;

/** One range under one plan. A range that is scanned again gets a new name, so no partial is ever stale. */
export interface Shard {
  name: string;
  index: number;
  range: Range;
  planName: string;
}

/** What a job remembers while its shards run. The plan and the partials are in the store. */
export interface Checkpoint {
  planName: string;
  shards: Shard[];
}

export const shardOf = (planName: string, index: number, range: Range): Shard => ({
  name: `${index}-${newRunId()}`,
  index,
  range,
  planName,
});

async function readScratch({ store, manifest }: Assignment, name: string): Promise<Buffer> {
  const key = scratchKey(manifest, name);
  const body = await store.get(key);
  if (!body) throw new ObjectNotFoundError(key);
  return body;
}

export const readPlan = async (assignment: Assignment, planName: string): Promise<Plan> =>
  JSON.parse((await readScratch(assignment, planName)).toString());

export async function storePlan({ store, manifest }: Assignment, plan: Plan, ranges: Range[]): Promise<Checkpoint> {
  const planName = `${newRunId()}.plan`;
  await store.put(scratchKey(manifest, planName), JSON.stringify(plan));
  return { planName, shards: ranges.map((range, index) => shardOf(planName, index, range)) };
}

/**
 * A partial is one object, its summary and then its body, so that two runs of a shard cannot leave half of each. The
 * summary is also stored alone, afterwards: it says that the shard is done, and is all that a review needs.
 */
export async function scanShard(assignment: Assignment, { name, index, range, planName }: Shard): Promise<void> {
  const { store, manifest, signal } = assignment;
  const [plan, source] = await Promise.all([readPlan(assignment, planName), storedSource(assignment)]);
  const { summary, body } = await scan(plan, source, range, watchOf(assignment, String(index)));
  const json = JSON.stringify(summary);
  assignment.checkStop();
  assignment.report(String(index), pointsOf(assignment, range.end - range.start));
  async function* partial(): AsyncGenerator<Uint8Array> {
    yield Buffer.from(`${json}\n`);
    yield* body;
  }
  await store.putStream(scratchKey(manifest, `${name}.partial`), partial(), { signal });
  await store.put(scratchKey(manifest, `${name}.summary`), json);
}

/** `undefined` for each shard that has not been scanned. */
export async function readSummaries(
  { store, manifest }: Assignment,
  shards: Shard[],
): Promise<(Partial['summary'] | undefined)[]> {
  const bodies: (Buffer | undefined)[] = [];
  for (let at = 0; at < shards.length; at += READ_AT_ONCE) {
    const keys = shards.slice(at, at + READ_AT_ONCE).map(({ name }) => scratchKey(manifest, `${name}.summary`));
    bodies.push(...(await Promise.all(keys.map((key) => store.get(key)))));
  }
  return bodies.map((body) => body && JSON.parse(body.toString()));
}

/** One at a time, since each may hold millions of names. */
export async function* readPartials(assignment: Assignment, shards: Shard[]): AsyncGenerator<Partial> {
  for (const { name } of shards) {
    assignment.checkStop();
    const bytes = await readScratch(assignment, `${name}.partial`);
    const split = bytes.indexOf('\n');
    yield { summary: JSON.parse(bytes.toString('utf8', 0, split)), body: [bytes.subarray(split + 1)] };
  }
}
