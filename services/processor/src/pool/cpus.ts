import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';

function read(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** The CPUs that a cgroup's `QUOTA PERIOD` allows. An unlimited quota is `max` in cgroups v2, and -1 in v1. */
function cpusOf(quotaAndPeriod: string): number {
  const [quota = 0, period = 0] = quotaAndPeriod.trim().split(/\s+/).map(Number);
  return quota > 0 && period > 0 ? Math.ceil(quota / period) : Number.POSITIVE_INFINITY;
}

/** The CPUs that this process may use. Node 20 counts the machine's, whatever its container is allowed. */
export function usableCpus(root = '/', cores = availableParallelism()): number {
  const cgroups = join(root, 'sys/fs/cgroup');
  const limits = [
    cpusOf(`${read(join(cgroups, 'cpu/cpu.cfs_quota_us'))} ${read(join(cgroups, 'cpu/cpu.cfs_period_us'))}`),
  ];
  let group = /^0::(\/.*)$/m.exec(read(join(root, 'proc/self/cgroup')))?.[1] ?? '/';
  for (; group !== '/'; group = dirname(group)) limits.push(cpusOf(read(join(cgroups, group, 'cpu.max'))));
  return Math.min(cores, cpusOf(read(join(cgroups, 'cpu.max'))), ...limits);
}
