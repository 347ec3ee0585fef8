import { accessSync, constants } from 'node:fs';
import { join } from 'node:path';
import { validateWorkflow } from '@action-validator/core';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { ROOT } from '../support/index.ts';
import { read } from './rig/files.ts';

const workflow = read('.github/workflows/ci.yml');

test("the workflow fits GitHub's schema", () => {
  expect(validateWorkflow(workflow).errors).toEqual([]);
  expect(validateWorkflow(workflow.replace('runs-on', 'run-on')).errors).not.toEqual([]);
});

test.each(['.ci/run', 'deploy/smoke.sh'])('the workflow runs %s, which is executable', (script) => {
  const commands = Object.values(parse(workflow).jobs).flatMap(({ steps }) =>
    steps.map(({ run }) => run?.split(' ')[0]),
  );
  expect(commands).toContain(script);
  accessSync(join(ROOT, script), constants.X_OK);
});
