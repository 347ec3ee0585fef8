import { isDeepStrictEqual } from 'node:util';
import type { Job } from '@tallyline/contracts';
import type { Caller } from './caller.ts';
import type { Order } from './orders.ts';
import type { Accepted, Scene } from './scene.ts';
import { isFinal } from './witness.ts';

const isDeleted = ({ fate }: Order) => fate.startsWith('deleted');

export async function listAll(caller: Caller, status?: string): Promise<Job[]> {
  const all = [];
  for (let cursor: string | null | undefined; cursor !== null; ) {
    const page = await caller.list(100, cursor, status);
    all.push(...page.jobs);
    cursor = page.nextCursor;
  }
  return all;
}

/** What is wrong with how a job ended, if anything. */
async function faultOf(caller: Caller, job: Job, order: Order): Promise<string | undefined> {
  if (!isFinal(job)) return `is still ${job.status}`;
  if (job.status === 'cancelled') return order.fate === 'cancelled' ? undefined : 'was cancelled unasked';
  const { expected } = order.makeFile();
  if ('errorCode' in expected) {
    return job.errorCode === expected.errorCode ? undefined : `ended as ${job.errorCode}, not ${expected.errorCode}`;
  }
  if (job.status === 'failed') return `failed with ${job.errorCode}: ${job.error}`;
  const { body } = await caller.ask(`/api/analysis/${job.id}`, [200]);
  const download = await (await fetch(job.downloadUrl)).text();
  const { rowsCounted, shards } = job.metrics;
  for (const lines of [
    body.data.map(({ department, totalExact }) => `${department},${totalExact}`),
    // The CSV has a column for each key, where the page joins them.
    download.trim().replaceAll(',None,', ' / None,').split(/\r?\n/).slice(1),
  ]) {
    if (!isDeepStrictEqual({ lines, rowsCounted }, expected)) return `has ${lines} from ${rowsCounted} rows`;
  }
  if (shards > 1 !== ['sharded', 'shardedQuestion', 'large'].includes(order.file))
    return `is ${order.file}, but had ${shards} shards`;
}

/** A request with no answer may have made a job of its own, unless a key that was still in use prevented it. */
const mayHaveTwins = ({ order, requests }: Accepted) =>
  requests > 1 && (order.sending === 'unkeyed' || isDeleted(order));

/** Holds each tenant's list to the orders, and each job in it to its file. */
export async function auditJobs({ callers, accepted, witness }: Scene): Promise<Job[]> {
  const audits = Object.entries(callers).map(async ([tenant, caller]) => {
    const own = accepted.filter(({ order }) => order.tenant === tenant);
    const jobs = await listAll(caller);
    const listed = new Set(jobs.map(({ id }) => id));
    for (const { id, order } of own) {
      if (isDeleted(order)) await caller.look(id);
      else if (!listed.has(id)) witness.missed(id);
    }
    const stopped = jobs.filter(({ status }) => status !== 'completed').map(({ id }) => id);
    const indexed = (await listAll(caller, 'failed,cancelled,pending,processing')).map(({ id }) => id);
    if (!isDeepStrictEqual(indexed, stopped))
      witness.problems.add(`The list by status of ${tenant} is not its whole list's`);
    const byTitle = new Map(own.map((entry) => [entry.order.title, entry]));
    for (const job of jobs) {
      const entry = byTitle.get(job.title);
      const isAskedFor = entry && (entry.id === job.id || mayHaveTwins(entry));
      const fault = isAskedFor ? await faultOf(caller, job, entry.order) : 'is one that its tenant did not ask for';
      if (fault) witness.problems.add(`${job.id} (${job.title}) ${fault}`);
    }
    return jobs;
  });
  return (await Promise.all(audits)).flat();
}
