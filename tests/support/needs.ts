import { describe, test } from 'vitest';
import { canUnpackRedis } from '../../packages/cli/src/serve/redis/debian.ts';
import { findOnPath, installedRedis } from '../../packages/cli/src/serve/redis/programs.ts';
import { CEPH_PROGRAMS } from './ceph.ts';
import { useDocker } from './docker.ts';

export { findOnPath };

/** `redis`, `local-redis` (not in Docker), `s3`, or a program on the PATH. */
type Need = string;

/** For those that are not simply a Debian package of the same name. */
const ADVICE: Record<Need, string> = {
  redis: 'start Docker, or install redis-server',
  'local-redis': 'install redis-server',
  s3: 'start Docker, or apt-get install --no-install-recommends radosgw ceph-mon ceph-osd, or set TEST_S3_URL',
  'apt-get': 'run it on Debian or Ubuntu',
  kubectl: 'install kubectl 1.27 or later',
  pdftoppm: 'apt-get install poppler-utils',
  pdftotext: 'apt-get install poppler-utils',
  promtool: 'apt-get install prometheus',
};

export function has(need: Need): boolean {
  if (need === 'local-redis') return Boolean(installedRedis()) || canUnpackRedis();
  if (need === 'redis') return has('local-redis') || useDocker();
  if (need === 's3') return Boolean(process.env.TEST_S3_URL) || useDocker() || CEPH_PROGRAMS.every(findOnPath);
  return Boolean(findOnPath(need));
}

/**
 * `describe`, for a suite that needs servers or programs. Without them it is skipped aloud, and in CI it fails.
 * `npm run test:quick` skips it in any case.
 */
export function describeWith(needs: Need[], name: string, suite: () => void): void {
  if (process.env.TEST_WITHOUT_SERVERS) {
    describe.skip(name, suite);
    return;
  }
  const lacking = needs.filter((need) => !has(need));
  if (lacking.length === 0) {
    describe(name, suite);
    return;
  }
  const advice = lacking.map((need) => `needs ${need}: ${ADVICE[need] ?? `apt-get install ${need}`}`).join('; ');
  test(name, ({ skip }) => {
    if (process.env.CI === 'true') throw new Error(`This suite ${advice}`);
    skip(advice);
  });
}
