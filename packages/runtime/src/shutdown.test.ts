import { expect, test, vi } from 'vitest';
import { shutDown } from './shutdown.ts';

test('phases run one after another', async () => {
  const ended = [];
  const phase = (name, ms) => ({
    name,
    run: () => new Promise((resolve) => setTimeout(() => resolve(ended.push(name)), ms)),
  });
  expect(await shutDown([phase('slow', 30), phase('quick', 0)], { log: console, timeoutMs: 60_000 })).toBe(true);
  expect(ended).toEqual(['slow', 'quick']);
});

test('a phase that hangs or throws is named, and those after it still run', async () => {
  const [log, last] = [{ error: vi.fn() }, vi.fn()];
  const phases = [
    { name: 'hangs', run: () => new Promise(() => {}) },
    { name: 'throws', run: () => JSON.parse('') },
    { name: 'last', run: last },
  ];
  expect(await shutDown(phases, { log, timeoutMs: 10 })).toBe(false);
  expect(log.error.mock.calls.map(([{ phase }]) => phase)).toEqual(['hangs', 'throws']);
  expect(last).toHaveBeenCalledOnce();
});
