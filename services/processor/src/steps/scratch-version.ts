/**
 * The version of what passes between the tasks of a sharded job: its checkpoint, shards, plan, summaries and partials.
 * Raise it whenever the engine changes the shape or the meaning of one. A job that is under way then starts again.
 */
export const SCRATCH_VERSION = 2;

export const wrap = (value: unknown): string => JSON.stringify({ version: SCRATCH_VERSION, value });

export function unwrap<Value>(json: string): Value {
  const { version, value } = JSON.parse(json);
  if (version !== SCRATCH_VERSION) throw new Error(`A shard's file has version ${version}, not ${SCRATCH_VERSION}`);
  return value;
}
