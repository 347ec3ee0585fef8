import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../../tests/support/processes.ts';
import { usableCpus } from './cpus.ts';

const v1 = (quota) => ({
  'sys/fs/cgroup/cpu/cpu.cfs_quota_us': quota,
  'sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
});
const v2 = (max) => ({ 'sys/fs/cgroup/cpu.max': max });

test.each([
  ['no cgroups', {}, 16],
  ['no quota', v2('max 100000\n'), 16],
  ['half a CPU', v2('50000 100000\n'), 1],
  ['two and a half', v2('250000 100000\n'), 3],
  ['more than the machine has', v2('6400000 100000\n'), 16],
  ['a quota on a parent group', { 'proc/self/cgroup': '0::/a/b\n', 'sys/fs/cgroup/a/cpu.max': '400000 100000\n' }, 4],
  ['version 1', v1('200000\n'), 2],
  ['version 1 with no quota', v1('-1\n'), 16],
])('16 cores with %s', (_, files, expected) => {
  const root = scratchFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  expect(usableCpus(root, 16)).toBe(expected);
});
