import { LaterReleaseError } from '@tallyline/jobs/output';

/**
 * The version of what passes between the tasks of a sharded job: its checkpoint, shards, schedule, summaries and partials.
 * Raise it whenever the engine changes the shape or the meaning of one. A job that is under way then starts again.
 */
export const SCRATCH_VERSION = 3;

/** One shard of a schedule. A range that is scanned again gets a new name, so no stored partial is ever out of date. */
export interface Shard {
  name: string;
  id: number;
  scheduleName: string;
  version: number;
}

/** What a main task keeps in Redis while its shards run. The schedule and the partials are in the store. */
export interface Checkpoint {
  scheduleName: string;
  shards: Shard[];
  version: number;
}

/** False if an earlier release made it. If a later one did, this throws, which leaves the task for that release. */
export function isCurrent({ version }: Checkpoint | Shard): boolean {
  if (version > SCRATCH_VERSION) throw new LaterReleaseError(`its plan has version ${version}`);
  return version === SCRATCH_VERSION;
}
