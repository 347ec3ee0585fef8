import { expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { FORMS, runChaos } from './run.ts';

describeWith(['redis', 's3'], 'the short chaos run', () => {
  // The run ends by itself, with its problems, well within this.
  const timeout = 2 * FORMS.short.limitMs;

  test('every accepted job ends once and right, under one fault of each kind', { timeout }, async () => {
    const { problems, struck, scene, jobs } = await runChaos({ seed: 1, form: 'short' });
    expect(problems).toEqual([]);
    expect([struck, scene.accepted.length]).toEqual([21, FORMS.short.jobs]);
    expect(jobs.filter(({ metrics }) => metrics?.shards > 1).length).toBeGreaterThan(0);
  });
});
