import { setTimeout as sleep } from 'node:timers/promises';
import { damage } from './damage.ts';
import type { Dice } from './dice.ts';
import { follow } from './follow.ts';
import type { Order } from './orders.ts';
import type { Accepted, Scene } from './scene.ts';
import { submit } from './submit.ts';

const RECENT_JOBS = 60;

async function cancel({ callers, witness }: Scene, { id, order }: Accepted): Promise<void> {
  const reply = await callers[order.tenant].ask(`/api/jobs/${id}/cancel`, [200, 409], { method: 'POST' });
  if (reply.status === 200) witness.saw(reply.body, reply.askedAt);
}

async function remove({ callers, witness }: Scene, { id, order }: Accepted): Promise<void> {
  witness.deleting(id);
  const { status, tries } = await callers[order.tenant].ask(`/api/analysis/${id}`, [200, 404], { method: 'DELETE' });
  if (status === 404 && tries === 1) throw new Error('it was not found when it was to be deleted');
  witness.deleted(id);
}

async function seeThrough(scene: Scene, job: Accepted): Promise<void> {
  const { fate, regretMs, sending } = job.order;
  const regret = { cancelled: cancel, deletedEarly: remove }[fate];
  await Promise.all([follow(scene, job), regret && sleep(regretMs).then(() => regret(scene, job))]);
  const report = fate === 'deletedDamaged' && (await damage(scene, job));
  if (report) await remove(scene, report);
  if (fate === 'deletedLate' || fate === 'deletedDamaged') await remove(scene, job);
  if (fate === 'kept' && sending === 'once' && (await submit(scene, job.order)).id !== job.id) {
    throw new Error('its Idempotency-Key made a second job after it had ended');
  }
}

/** Sends one order after another, and follows all of its jobs at once. */
export async function runClient(scene: Scene, nextOrder: () => Promise<Order | undefined>): Promise<void> {
  const report = (order: Order, subject: string, stage: string) => (error: Error) => {
    const { file, route, sending, following, fate } = order;
    const reason = scene.signal.aborted ? `time ran out before it ${stage}` : error.message;
    scene.witness.problems.add(`${subject} (${[file, route, sending, following, fate].join(', ')}): ${reason}`);
  };
  const following = [];
  for (let order = await nextOrder(); order; order = await nextOrder()) {
    const job = await submit(scene, order).catch(report(order, order.title, 'was accepted'));
    if (!job) continue;
    scene.accepted.push(job);
    const seen = seeThrough(scene, job).catch(report(order, job.id, 'was heard to end'));
    following.push(seen.then(() => scene.settled++));
  }
  await Promise.all(following);
}

/** Keeps asking about recent jobs, ended and deleted ones too, so that a state that holds only for a moment is seen. */
export async function runOnlooker(scene: Scene, dice: Dice, isDone: () => boolean): Promise<void> {
  const { accepted, callers, witness, signal } = scene;
  while (!isDone() && !signal.aborted) {
    await sleep(25);
    const job = dice.pick(accepted.slice(-RECENT_JOBS));
    if (!job || (job.order.following === 'webhook' && !witness.hasEnded(job.id))) continue;
    await callers[job.order.tenant]
      .look(job.id, dice.pick(['status', 'analysis']))
      .catch((error) => signal.aborted || witness.problems.add(error.message));
  }
}
