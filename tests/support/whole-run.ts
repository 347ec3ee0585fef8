import { findOnPath } from '../../packages/cli/src/serve/redis/programs.ts';
import { CEPH_PROGRAMS } from './ceph.ts';
import { useDocker } from './docker.ts';
import { cleanUp } from './processes.ts';

/** `npm test` shares one S3 server between all files. A file that is run alone starts its own, if it needs one. */
export default async function setUp(): Promise<() => void> {
  if (process.env.npm_lifecycle_event === 'test' && (useDocker() || CEPH_PROGRAMS.every(findOnPath))) {
    process.env.TEST_S3_URL ||= await (await import('./s3.ts')).startS3();
  }
  return cleanUp;
}
