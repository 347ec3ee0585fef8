import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { launch, ROOT } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { read } from './rig/files.ts';

const alerts = parse(read('deploy/prometheus/alerts.yml')).groups.flatMap(({ rules }) =>
  rules.map(({ alert }) => alert),
);

describeWith(['promtool'], 'promtool', () => {
  test.each(['check config prometheus.yml', 'test rules alerts.test.yml'])('%s', async (command) => {
    const run = launch('promtool', command.split(' '), { cwd: `${ROOT}/deploy/prometheus` });
    expect(await run.exited, run.output).toBe(0);
  });
});

test('each alert has a unit test in which it fires', () => {
  const cases = parse(read('deploy/prometheus/alerts.test.yml')).tests.flatMap((each) => each.alert_rule_test);
  expect(new Set(cases.filter((each) => each.exp_alerts).map(({ alertname }) => alertname))).toEqual(new Set(alerts));
});

test('the manual says what to do for each alert', () => {
  expect(read('docs/operations.md').match(/(?<=^### )Tallyline\w+/gm)).toEqual(alerts);
});
