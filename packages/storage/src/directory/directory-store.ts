import { randomBytes } from 'node:crypto';
import { access, constants, type FileHandle, readFile, rm, stat, unlink, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { checkFolder, checkKey, checkPrefix } from '../keys.ts';
import type {
  ListOptions,
  ObjectInfo,
  ObjectStore,
  PresignOptions,
  ReadOptions,
  SignedDownload,
  StreamOptions,
  UnfinishedWrite,
} from '../store.ts';
import { publish } from './draft.ts';
import { absent, diskFault } from './faults.ts';
import { inFolder, pruneFolders, syncFolder } from './folders.ts';
import { readRange } from './read-range.ts';
import { signUrl, verifyUrl } from './signed-url.ts';
import { listDrafts, removeDraft } from './unfinished.ts';
import { describe, walk } from './walk.ts';
import { writeBody } from './write-body.ts';

const SECRET_FILE = 'signing.key';
const PROBE_BYTES = 16 * 1024;

/** Each object is a file under `objects/`. It keeps no index, so any number of processes can share the folder. */
export class DirectoryStore implements ObjectStore {
  readonly #root: string;
  readonly #objects: string;
  readonly #drafts: string;
  #secret: Buffer | undefined;

  constructor(path: string) {
    this.#root = resolve(path);
    this.#objects = join(this.#root, 'objects');
    this.#drafts = join(this.#root, 'tmp');
  }

  async put(key: string, body: Uint8Array | string): Promise<void> {
    await this.#publish(key, true, (file) => file.writeFile(body).catch(diskFault));
  }

  async create(key: string, body: Uint8Array | string): Promise<boolean> {
    return this.#publish(key, false, (file) => file.writeFile(body).catch(diskFault));
  }

  async putStream(key: string, body: AsyncIterable<Uint8Array>, options: StreamOptions = {}): Promise<number> {
    let size = 0;
    await this.#publish(key, true, async (file) => {
      size = await writeBody(file, body, options.signal);
    });
    return size;
  }

  async get(key: string): Promise<Buffer | undefined> {
    return readFile(this.#path(key)).catch(absent);
  }

  async stat(key: string): Promise<ObjectInfo | undefined> {
    return describe(this.#objects, checkKey(key));
  }

  read(key: string, options: ReadOptions = {}): AsyncIterable<Uint8Array> {
    return readRange(this.#path(key), key, options);
  }

  list(prefix: string, options: ListOptions = {}): AsyncIterable<ObjectInfo> {
    return walk(this.#objects, checkPrefix(prefix), options.after ?? '');
  }

  async delete(key: string): Promise<void> {
    await this.#remove(this.#path(key), unlink);
  }

  async deletePrefix(prefix: string): Promise<void> {
    await this.#remove(join(this.#objects, checkFolder(prefix)), async (folder) => {
      if ((await stat(folder)).isDirectory()) await rm(folder, { recursive: true, force: true, maxRetries: 3 });
    });
  }

  listUnfinished(prefix: string): AsyncIterable<UnfinishedWrite> {
    return listDrafts(this.#drafts, prefix);
  }

  abortUnfinished({ key, id }: UnfinishedWrite): Promise<void> {
    return removeDraft(this.#drafts, key, id);
  }

  async ping(): Promise<void> {
    await this.#signingSecret();
    await access(this.#objects, constants.W_OK).catch(absent);
    // Only a write shows a full disk. It is not synced, so that a busy disk does not pass for a broken one.
    const probe = join(this.#drafts, `probe-${randomBytes(8).toString('hex')}`);
    await inFolder(this.#drafts, () => writeFile(probe, Buffer.alloc(PROBE_BYTES)))
      .finally(() => rm(probe, { force: true }))
      .catch(diskFault);
  }

  async presign(key: string, options: PresignOptions): Promise<string> {
    return signUrl(await this.#signingSecret(), checkKey(key), options);
  }

  async verifyPresigned(pathAndQuery: string): Promise<SignedDownload | undefined> {
    return verifyUrl(await this.#signingSecret(), pathAndQuery);
  }

  close(): void {
    // Nothing stays open between calls.
  }

  #path(key: string): string {
    return join(this.#objects, checkKey(key));
  }

  #publish(key: string, replace: boolean, fill: (file: FileHandle) => Promise<void>): Promise<boolean> {
    return publish({ folder: this.#drafts, key, target: this.#path(key), replace }, fill);
  }

  async #remove(path: string, remove: (path: string) => Promise<void>): Promise<void> {
    try {
      await remove(path);
      await syncFolder(dirname(path));
    } catch (error) {
      return absent(error);
    }
    await pruneFolders(dirname(path), this.#objects);
  }

  /** The first process to need the secret creates its file, so links work after a restart and on every replica. */
  async #signingSecret(): Promise<Buffer> {
    const target = join(this.#root, SECRET_FILE);
    this.#secret ??= await readFile(target).catch(absent);
    if (this.#secret) return this.#secret;
    await publish({ folder: this.#drafts, key: SECRET_FILE, target, replace: false }, (file) =>
      file.writeFile(randomBytes(32).toString('hex')).catch(diskFault),
    );
    return readFile(target).catch(diskFault);
  }
}
