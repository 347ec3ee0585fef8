// npm run chaos [-- --seed N] [--short | --long] [--directory]. With RECOVERY=off in the environment it must fail.
import { randomInt } from 'node:crypto';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { runChaos } from './run.ts';

const MOST_SHOWN = 30;

const flag = { type: 'boolean' } as const;
const { values } = parseArgs({ options: { seed: { type: 'string' }, short: flag, long: flag, directory: flag } });
const seed = Number(values.seed ?? randomInt(1_000_000));
if (!Number.isInteger(seed)) throw new Error(`--seed must be a whole number, not "${values.seed}"`);

// An exit, unlike a signal, ends the servers that the run started, paused ones too.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const say = (line: string) => console.log(`${process.uptime().toFixed(1).padStart(6)} s  ${line}`);
say(`Seed ${seed}`);
const { RECOVERY, LOG_LEVEL } = process.env;
const form = values.short ? 'short' : values.long ? 'long' : 'full';
const { scene, cluster, jobs, struck, swept, problems } = await runChaos({
  seed,
  form,
  store: values.directory ? 'directory' : 's3',
  env: { RECOVERY, LOG_LEVEL },
  say,
});

const count = (status: string) => jobs.filter((job) => job.status === status).length;
console.table({
  faults: struck,
  'jobs accepted': scene.accepted.length,
  completed: count('completed'),
  '  in shards': jobs.filter(({ metrics }) => metrics?.shards > 1).length,
  failed: count('failed'),
  cancelled: count('cancelled'),
  deleted: scene.accepted.filter(({ order }) => order.fate.startsWith('deleted')).length,
  'objects damaged': scene.damaged,
  'made by an unanswered request': jobs.filter((job) => !scene.accepted.some(({ id }) => id === job.id)).length,
  'requests retried': Object.values(scene.callers).reduce((sum, { retries }) => sum + retries, 0),
  'answers compared': scene.witness.answers,
  'strays for the last sweep': swept,
});

if (problems.length > 0) {
  const folder = mkdtempSync(join(tmpdir(), 'tallyline-chaos-'));
  writeFileSync(join(folder, 'problems.txt'), problems.join('\n'));
  for (const role of ['ingest', 'processor', 'status'] as const) {
    for (const [index, { output }] of cluster[role].entries())
      writeFileSync(join(folder, `${role}-${index}.log`), output);
  }
  console.log(problems.slice(0, MOST_SHOWN).join('\n'));
  say(`FAILED with ${problems.length} problems. They and the services' logs are in ${folder}. Seed ${seed}`);
} else say(`Passed. Seed ${seed}`);
process.exit(problems.length > 0 ? 1 : 0);
