import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until `probe` gives something truthy, and returns it. A probe that throws is tried again. */
export async function until<T>(what: string, probe: () => T | Promise<T>, timeoutMs = 45_000) {
  const deadline = Date.now() + timeoutMs;
  let cause: unknown;
  for (let pause = 10; Date.now() < deadline; pause = Math.min(pause * 1.5, 100)) {
    try {
      const value = await probe();
      if (value) return value as Exclude<NonNullable<Awaited<T>>, false>;
    } catch (error) {
      cause = error;
    }
    await sleep(pause);
  }
  throw new Error(`Waited ${timeoutMs} ms in vain for ${what}`, { cause });
}
