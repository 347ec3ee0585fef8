import { setTimeout as sleep } from 'node:timers/promises';
import { packedGiant } from '../support/greed.ts';
import { until } from '../support/index.ts';
import type { Fault } from './faults.ts';
import type { Scene } from './scene.ts';

export const GREEDY = 'glutton';

/** More than both processors have places for. */
const GIANTS = 6;
const IMPORTS = 20;
const PATIENCE_MS = 120_000;

/** Deletes all the greedy tenant's jobs, those made by requests that got no answer among them. */
export async function clearGreed({ greedy }: Scene): Promise<void> {
  const { body } = await greedy.ask('/api/jobs?limit=1000', [200]);
  await Promise.all(body.jobs.map(({ id }) => greedy.ask(`/api/analysis/${id}`, [200, 404], { method: 'DELETE' })));
}

/** A tenant fills the lanes with archives of huge files and imports that never end. The others must get on. */
export function greedFault(scene: Scene): Fault {
  const { greedy, site, accepted } = scene;
  const giant = { method: 'POST', body: packedGiant() };
  const headers = { 'content-type': 'application/json' };
  const endless = { method: 'POST', headers, body: JSON.stringify({ url: `${site.url}/endless` }) };
  async function strike() {
    await Promise.all([
      ...Array.from({ length: GIANTS }, () => greedy.ask('/api/upload', [202], giant)),
      ...Array.from({ length: IMPORTS }, () => greedy.ask('/api/upload/url', [202], endless)),
    ]);
    await sleep(1000);
    const due = Math.min(scene.settled + 5, accepted.length);
    await until("other tenants' jobs to end", () => scene.settled >= due, PATIENCE_MS).finally(() => clearGreed(scene));
  }
  return { name: 'a greedy tenant', target: greedy, strike };
}
