// Usage: npm run bench [SECTION...]. Prints Markdown. A wrong total stops it.
import { spawnSync } from 'node:child_process';
import { MACHINE, ROUNDS } from './measure.ts';
import { baseline, smallJobsAgainst } from './sections/baseline.ts';
import { costs, smallJobCosts } from './sections/costs.ts';
import { engine } from './sections/engine.ts';
import { formats } from './sections/formats.ts';
import { growth } from './sections/growth.ts';
import { manyFiles } from './sections/many-files.ts';
import { gaps, realFiles } from './sections/messy.ts';
import { parsers } from './sections/parsers.ts';
import { processors } from './sections/processors.ts';
import { s3Path } from './sections/s3-path.ts';
import { smallJobs } from './sections/small-jobs.ts';
import { tenants } from './sections/tenants.ts';
import { uploads } from './sections/uploads.ts';

const SECTIONS: Record<string, () => Promise<void>> = {
  engine,
  gaps,
  'real-files': realFiles,
  formats,
  baseline,
  parsers,
  growth,
  uploads,
  'small-jobs': smallJobs,
  'small-jobs-baseline': smallJobsAgainst,
  tenants,
  processors,
  's3-path': s3Path,
  'many-files': manyFiles,
  costs,
  'small-job-costs': smallJobCosts,
};

const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
const unknown = asked.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) {
  console.error(`There is no section "${unknown}". Choose from: ${Object.keys(SECTIONS).join(', ')}.`);
  process.exit(1);
}

if (process.env.BENCH_SECTION) {
  await SECTIONS[process.env.BENCH_SECTION]?.();
  process.exit(0);
}

console.log(`${MACHINE}. Medians of ${ROUNDS}.`);
// Each section has a process of its own, and so its own S3 server, which keeps even deleted objects in memory.
for (const name of asked) {
  const env = { ...process.env, BENCH_SECTION: name };
  const { status } = spawnSync(process.execPath, [...process.execArgv, import.meta.filename], {
    env,
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(1);
}
