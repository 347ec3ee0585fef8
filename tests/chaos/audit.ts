import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from '@tallyline/contracts';
import { type Cluster, type Service, until } from '../support/index.ts';
import { auditJobs, listAll } from './audit-jobs.ts';
import { surveyStore } from './audit-store.ts';
import { clearGreed } from './greed.ts';
import type { Scene } from './scene.ts';

/** No request is in flight any more, so the sweep need spare nothing. Gives how much there was to clear. */
async function sweep(cluster: Cluster, { witness }: Scene, patienceMs: number) {
  let survey = await surveyStore(cluster.store);
  const found = survey.strays.length;
  await cluster.add('processor', { SWEEP_INTERVAL_MS: '500', SWEEP_GRACE_MS: '1000' });
  const isClean = async () => {
    // Surveys of a large store, one after another, would leave it no time for the sweep.
    await sleep(1000 + 3 * survey.ids.length);
    survey = await surveyStore(cluster.store);
    return survey.strays.length === 0;
  };
  await until('the sweep', isClean, patienceMs).catch(() => {});
  for (const stray of survey.strays) witness.problems.add(`${stray} is left after the sweep`);
  return { found, ids: survey.ids };
}

/** No fault that was struck is an error of the service's, and no job's end is counted twice. */
function auditLogs(services: Service[], jobs: Job[], { witness }: Scene): void {
  const lines = services.flatMap((service) => service.logs);
  for (const line of lines.filter(({ level }) => level === 'error' || level === 'fatal')) {
    const damagedId = /damaged: jobs\/[^/]+\/([^/]+)/.exec(JSON.stringify(line))?.[1];
    if (!witness.wasDamaged(damagedId)) witness.problems.add(`A service logged ${JSON.stringify(line)}`);
  }
  for (const { process } of services) if (!process.alive) witness.problems.add(`A service died: ${process.stderr}`);
  const ends = lines.filter(({ msg }) => /^Job (completed|failed)$/.test(String(msg))).map(({ jobId }) => jobId);
  for (const { id } of jobs) if (ends.indexOf(id) !== ends.lastIndexOf(id)) witness.problems.add(`${id} ended twice`);
}

/** Whatever the faults did to the running totals, a sweep must have put right. */
async function auditUsage({ callers, witness }: Scene, jobs: Job[]): Promise<void> {
  const isRight = async () => {
    const replies = await Promise.all(Object.values(callers).map((caller) => caller.ask('/api/usage', [200])));
    const sum = (field: string) => replies.reduce((total, { body }) => total + body[field], 0);
    return sum('jobs') === jobs.length && sum('pendingJobs') === 0;
  };
  await until('the usage', isRight).catch(() => witness.problems.add("The tenants' usage is not that of their lists"));
}

/** For when the faults have passed and every client has heard of its jobs' ends. */
export async function audit(cluster: Cluster, scene: Scene, patienceMs: number) {
  scene.signal.throwIfAborted();
  await clearGreed(scene);
  const { found, ids } = await sweep(cluster, scene, patienceMs);
  const jobs = await auditJobs(scene);
  await auditUsage(scene, jobs);
  // The store alone must tell the same story.
  await cluster.redis.command('FLUSHALL');
  const again = (await Promise.all(Object.values(scene.callers).map((caller) => listAll(caller)))).flat();
  const listed = [jobs, again].map((list) => new Set(list.map(({ id }) => id)));
  for (const id of ids) {
    if (!listed.every((list) => list.has(id))) scene.witness.problems.add(`${id} is stored, but in no tenant's list`);
  }
  auditLogs([...cluster.ingest, ...cluster.processor, ...cluster.status], jobs, scene);
  return { jobs, swept: found };
}
