import { setTimeout as sleep } from 'node:timers/promises';
import { Dice } from './dice.ts';
import type { Fault } from './faults.ts';
import type { Order } from './orders.ts';
import type { Scene } from './scene.ts';

const AT_ONCE = 2;
/** On a slow machine a backlog would build up, and most jobs would run only after the faults. So they wait for it. */
const BACKLOG = { jobs: 25, patienceMs: 10_000, most: 150 };

/**
 * Strikes the faults, and lets a wave of orders go with each. A fault waits for part of its wave to be accepted, so it
 * meets work in flight however fast or slow the machine is.
 */
export class Storm {
  readonly #scene: Scene;
  readonly #orders: Order[];
  #released = 0;
  #taken = 0;

  constructor(scene: Scene, orders: Order[]) {
    this.#scene = scene;
    this.#orders = orders;
  }

  async nextOrder(): Promise<Order | undefined> {
    const index = this.#taken++;
    await this.#until(() => index < this.#released || index >= this.#orders.length);
    return this.#scene.signal.aborted ? undefined : this.#orders[index];
  }

  /** Gives how many faults struck. */
  async blow(seed: number, faults: Fault[], say: (line: string) => void): Promise<number> {
    const { accepted, witness, signal } = this.#scene;
    const striking = new Set<object>();
    let struck = 0;
    for (const { name, target, strike } of faults) {
      const dice = new Dice(seed, `fault ${struck}`);
      await this.#until(() => striking.size < AT_ONCE && !striking.has(target));
      const impatientAt = Date.now() + BACKLOG.patienceMs;
      const allowed = () => (Date.now() > impatientAt ? BACKLOG.most : BACKLOG.jobs);
      await this.#until(() => accepted.length - this.#scene.settled <= allowed() || witness.problems.size > 0);
      const before = this.#released;
      this.#released = Math.ceil((this.#orders.length * (struck + 1)) / faults.length);
      const due = before + dice.below(Math.max(this.#released - before, 1));
      // Half of the faults that could overlap another do. The others wait for their wave, and so for it to pass.
      const overlaps = dice.below(2) === 0 && striking.size > 0;
      await this.#until(() => overlaps || accepted.length >= due || witness.problems.size > 0);
      if (signal.aborted) break;
      const counts = `${accepted.length} jobs accepted, ${this.#scene.settled} settled`;
      const [problem] = witness.problems;
      say(`${++struck}/${faults.length} ${name} (${counts})${problem ? `. First problem: ${problem}` : ''}`);
      striking.add(target);
      strike(dice)
        .catch((error) => witness.problems.add(`${name}: ${error.message}`))
        .finally(() => striking.delete(target));
    }
    while (striking.size > 0) await sleep(10);
    return struck;
  }

  async #until(condition: () => boolean): Promise<void> {
    while (!condition() && !this.#scene.signal.aborted) await sleep(10);
  }
}
