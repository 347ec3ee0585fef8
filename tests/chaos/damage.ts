import type { ObjectStore } from '@tallyline/storage';
import { Dice } from './dice.ts';
import { follow } from './follow.ts';
import type { Accepted, Scene } from './scene.ts';

const folderOf = (tenant: string, id: string) =>
  `jobs/${tenant.replace(/[A-Z]/g, (capital) => `=${capital.charCodeAt(0).toString(16)}`)}/${id}/`;

/** Flips a bit of the object whose key ends so, or cuts it. False if the job has no such object. */
async function harm(store: ObjectStore, { id, order }: Accepted, suffix: string, dice: Dice): Promise<boolean> {
  for await (const { key } of store.list(folderOf(order.tenant, id))) {
    if (!key.endsWith(suffix)) continue;
    const bytes = await store.get(key);
    const at = dice.below(bytes.length);
    bytes[at] ^= 1 << dice.below(8);
    const harmed = dice.below(2) === 0 ? bytes : bytes.subarray(0, at);
    const write = () => store.put(key, harmed);
    // The job has only just ended, and its clean-up aborts every write that it finds in its folder.
    await write().catch(write).catch(write);
    return true;
  }
  return false;
}

/** Damages an object of a completed job, and holds the services to naming that. Gives any report that it made. */
export async function damage(scene: Scene, job: Accepted): Promise<Accepted | undefined> {
  const { store, witness, callers } = scene;
  const { id, order } = job;
  const caller = callers[order.tenant];
  const dice = new Dice(0, order.title);
  const { downloadUrl } = await caller.look(id);
  const result = new URL(downloadUrl).pathname.split('/').at(-1);
  const target = dice.pick(['upload', result, 'ending.json']);
  witness.damaged(id);
  // A tiny upload or result may be inside its record.
  if (!(await harm(store, job, target, dice))) return;
  scene.damaged++;

  if (target === 'ending.json') return void (await caller.list(100));
  if (target === result) {
    const { body } = await caller.ask(`/api/download/${id}`, [500]);
    if (body.code !== 'STORE_DAMAGED') throw new Error(`its damaged result was refused with ${body.code}`);
    return;
  }
  const { body } = await caller.ask('/api/reports/csv', [202], {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'idempotency-key': `${order.title} report` },
    body: JSON.stringify({ sourceJobId: id, kind: 'totals' }),
  });
  const report = { ...job, id: body.jobId };
  await follow(scene, report);
  const { status, errorCode } = await caller.look(report.id);
  if (errorCode !== 'STORE_DAMAGED') throw new Error(`a report on its damaged upload was ${status}, with ${errorCode}`);
  return report;
}
