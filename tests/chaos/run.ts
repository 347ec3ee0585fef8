import { setMaxListeners } from 'node:events';
import { type Env, startCluster, startProxy, until } from '../support/index.ts';
import { audit } from './audit.ts';
import { Caller, keyOf } from './caller.ts';
import { runClient, runOnlooker } from './clients.ts';
import { Dice } from './dice.ts';
import { everyFault, type Fault } from './faults.ts';
import { SHARD_BYTES } from './files.ts';
import { GREEDY, greedFault } from './greed.ts';
import { planOrders, TENANTS } from './orders.ts';
import type { Scene } from './scene.ts';
import { startSite } from './site.ts';
import { Storm } from './storm.ts';
import { Witness } from './witness.ts';

export const FORMS = {
  long: { jobs: 10_000, clients: 50, faults: 200, limitMs: 180 * 60_000 },
  full: { jobs: 1000, clients: 50, faults: 63, limitMs: 30 * 60_000 },
  short: { jobs: 100, clients: 10, faults: 21, limitMs: 10 * 60_000 },
};

/** How long may pass with no job settled. */
const SETTLE_MS = 120_000;
/** The last sweeps read the records of every job, so they are given this much more for each. */
const SWEEP_MS_PER_JOB = 100;
const ONLOOKERS = 3;

export interface Run {
  seed: number;
  form: keyof typeof FORMS;
  /** Default: `s3`. */
  store?: 's3' | 'directory';
  env?: Env;
  say?: (line: string) => void;
}

const settingsOf = (siteHost: string): Env => ({
  API_KEYS: [...TENANTS, GREEDY].map((tenant) => `${tenant}:${keyOf(tenant)}`).join(),
  WEBHOOK_SECRETS: `whsec_${btoa('a secret for the chaos run alone')}`,
  OUTBOUND_ALLOW_HOSTS: siteHost,
  SHARD_BYTES: String(SHARD_BYTES),
  PROCESSOR_THREADS: '2',
  // Shorter than a long pause, so that a paused processor wakes to find its work taken.
  JOB_LOCK_MS: '2000',
  REDIS_TIMEOUT_MS: '2000',
  // A job may by chance be on each processor that is killed, and would then be right to fail.
  JOB_MAX_TRIES: '20',
  // The sweep runs all through the faults, and must touch no live work.
  SWEEP_INTERVAL_MS: '10000',
  SWEEP_GRACE_MS: '60000',
  // The greedy tenant's imports must hold their places until it deletes them.
  IMPORT_TRICKLE_MS: '600000',
});

/** Gives up on a standstill, not on slowness. */
async function settle(scene: Scene, outOfTime: AbortController, jobs: number): Promise<void> {
  while (scene.settled < jobs && !scene.signal.aborted) {
    const before = scene.settled;
    await until('a job to settle', () => scene.settled > before, SETTLE_MS).catch(() => outOfTime.abort());
  }
}

export async function runChaos({ seed, form, store, env, say = () => {} }: Run) {
  const { jobs, clients, faults: count, limitMs } = FORMS[form];
  const orders = planOrders(seed, jobs);
  const witness = new Witness();
  const site = await startSite(orders, witness);
  const replicas = { ingest: 2, processor: 2, status: 2 };
  const cluster = await startCluster({ ...replicas, store, proxied: true, env: { ...settingsOf(site.host), ...env } });
  const door = await startProxy(cluster.url);

  const outOfTime = new AbortController();
  const { signal } = outOfTime;
  setMaxListeners(0, signal);
  const callers = Object.fromEntries(TENANTS.map((tenant) => [tenant, new Caller(door.url, tenant, witness, signal)]));
  const greedy = new Caller(door.url, GREEDY, witness, signal);
  const scene: Scene = {
    callers,
    greedy,
    store: cluster.store,
    site,
    witness,
    accepted: [],
    settled: 0,
    damaged: 0,
    signal,
  };
  const dice = new Dice(seed, 'faults');
  const faults: Fault[] = [];
  while (faults.length < count) {
    const round = [...everyFault(cluster, door, dice), greedFault(scene)];
    faults.push(...dice.deal(round, Math.min(round.length, count - faults.length)));
  }

  try {
    setTimeout(() => outOfTime.abort(), limitMs).unref();
    const storm = new Storm(scene, orders);
    let isDone = false;
    const working = Array.from({ length: clients }, () => runClient(scene, () => storm.nextOrder()));
    const looking = Array.from({ length: ONLOOKERS }, (_, index) =>
      runOnlooker(scene, new Dice(seed, `onlooker ${index}`), () => isDone),
    );
    const [struck] = await Promise.all([storm.blow(seed, faults, say), settle(scene, outOfTime, jobs)]);
    await Promise.all(working);
    isDone = true;
    await Promise.all(looking);

    say('Sweeping, and checking every job');
    const audited = await audit(cluster, scene, SETTLE_MS + SWEEP_MS_PER_JOB * jobs).catch((error) => {
      witness.problems.add(signal.aborted ? 'Time ran out' : `The audit failed: ${error.stack}`);
      return { jobs: [], swept: 0 };
    });
    return { ...audited, scene, cluster, struck, problems: [...witness.problems] };
  } finally {
    outOfTime.abort();
    site.stop();
    await Promise.all([door.stop(), cluster.stop()]);
  }
}
