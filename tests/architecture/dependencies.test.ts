import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { satisfies } from 'semver';
import { expect, test } from 'vitest';
import { ROOT } from '../support/processes.ts';

const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));

test.each(['20.19.0', '24.0.0'])('every dependency supports Node %s', (node) => {
  const unfit = Object.entries(packages).filter(
    ([, { engines, optional }]) => !optional && !satisfies(node, engines?.node ?? '*'),
  );
  expect(unfit.map(([path, { engines }]) => `${path} needs ${engines.node}`)).toEqual([]);
});

test("the AWS SDK's range stops short of the releases that need Node 22", () => {
  const ranges = Object.entries(packages['packages/storage'].dependencies).filter(([name]) =>
    name.startsWith('@aws-sdk/'),
  );
  expect(ranges.map(([, range]) => satisfies('3.9999.0', range))).toEqual([false, false]);
});
