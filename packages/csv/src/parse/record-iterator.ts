import type { Run } from './run.ts';

const DONE = { done: true, value: undefined } as const;

/**
 * Does what an async generator would, with two differences: a record that is ready costs one promise instead of
 * three, and `return` takes effect at once, even while the input is stalled.
 */
export class RecordIterator<Item> implements AsyncIterableIterator<Item> {
  #run: Run | undefined;
  #waiting: Promise<unknown> | undefined;

  constructor(run: Run) {
    this.#run = run;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async next(): Promise<IteratorResult<Item, undefined>> {
    // Calls that overlap take their turns. An error is for the call that met it.
    while (this.#waiting) await this.#waiting.catch(() => {});
    try {
      for (let run = this.#run; run; run = this.#run) {
        const value = run.take();
        if (value) return { done: false, value: value as Item };
        this.#waiting = run.fill();
        const more = await this.#waiting;
        this.#waiting = undefined;
        if (!more) break;
      }
    } catch (error) {
      this.#waiting = undefined;
      if (this.#run) {
        await this.return();
        throw error;
      }
    }
    return this.return();
  }

  async return(): Promise<IteratorResult<Item, undefined>> {
    const run = this.#run;
    this.#run = undefined;
    await run?.close();
    return DONE;
  }
}
