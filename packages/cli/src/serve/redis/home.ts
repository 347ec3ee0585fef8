import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { lstat, mkdir, realpath, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { StartError } from '../../services/start-error.ts';
import { ask } from './server.ts';

/** macOS allows a socket's path 104 bytes, and the file's own name needs a few of them. */
const MAX_FOLDER_BYTES = 90;

/** The folders of one data folder's Redis, held against any other `serve` until `release`. */
export interface Home {
  id: string;
  data: string;
  sockets: string;
  release(): void;
}

export async function claimHome(dataDir: string): Promise<Home> {
  await mkdir(join(dataDir, 'redis'), { recursive: true, mode: 0o700 }).catch((error) => {
    throw new StartError(`DATA_DIR must be a folder that you can write to. ${error.message}`);
  });
  const data = await realpath(join(dataDir, 'redis'));
  const id = createHash('sha256').update(data).digest('hex').slice(0, 16);
  const sockets = Buffer.byteLength(data) <= MAX_FOLDER_BYTES ? data : await privateFolder(`/tmp/tallyline-${id}`);

  // The lock is a listening socket, which unlike a process id in a file cannot outlive its holder.
  const path = join(sockets, 'serve.sock');
  if ((await ask({ path })) !== undefined) {
    throw new StartError(`Another "tallyline serve" is using ${dataDir}. Stop it, or set DATA_DIR to another folder.`);
  }
  await rm(path, { force: true });
  const lock = createServer((visitor) => visitor.destroy())
    .listen(path)
    .unref();
  await once(lock, 'listening').catch((error) => {
    throw new StartError(`DATA_DIR must be on a local disk that can hold a socket, or set REDIS_URL. ${error.message}`);
  });
  return { id, data, sockets, release: () => void lock.close() };
}

async function privateFolder(path: string): Promise<string> {
  await mkdir(path, { recursive: true, mode: 0o700 });
  const { uid, mode } = await lstat(path);
  if (uid === process.getuid?.() && (mode & 0o077) === 0) return path;
  throw new StartError(`${path} is open to other users. Remove it, or set DATA_DIR to a shorter path.`);
}
