import { afterAll } from 'vitest';
import { cleanUp, leftovers } from './processes.ts';

// Vitest ends its workers with a signal, so their `exit` handlers never run.
afterAll(async () => {
  cleanUp();
  await Promise.all(leftovers.splice(0).map((remove) => remove()));
});
