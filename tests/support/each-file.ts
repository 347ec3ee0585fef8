import { afterAll } from 'vitest';
import { cleanUp } from './processes.ts';

// Vitest ends its workers with a signal, so their `exit` handlers never run.
afterAll(cleanUp);
