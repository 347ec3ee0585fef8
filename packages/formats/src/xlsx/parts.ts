import { posix } from 'node:path';
import type { Chunks, Source } from '@tallyline/csv';
import { unpacksTooFar } from '@tallyline/csv';
import type { UnpackOptions } from '../archive/unpack.ts';
import type { ZipEntry } from '../archive/zip-directory.ts';
import { readZipEntry } from '../archive/zip-entry.ts';
import { damagedWorkbook } from '../sheets/rows.ts';
import { forEachTag } from '../xml/pieces.ts';

export interface Relation {
  /** The last word of its type, such as `worksheet`. */
  kind: string;
  path: string;
}

const keyOf = (path: string): string => path.replace(/^\//, '').toLowerCase();

/** The files inside a workbook. The limit and the progress cover those that are read, each counted once. */
export class Parts {
  readonly #source: Source;
  readonly #entries: Map<string, ZipEntry>;
  readonly #options: UnpackOptions;
  readonly #packedBytesRead = new Map<ZipEntry, number>();

  constructor(source: Source, entries: ZipEntry[], options: UnpackOptions) {
    this.#source = source;
    this.#entries = new Map(entries.map((entry) => [keyOf(entry.name), entry]));
    this.#options = options;
  }

  find(path: string): ZipEntry | undefined {
    return this.#entries.get(keyOf(path));
  }

  async *read(path: string): Chunks {
    const entry = this.find(path);
    if (!entry) throw damagedWorkbook(`${path.slice(0, 100)} is missing`);
    const { maxUnpackedBytes, onProgress } = this.#options;
    const read = this.#packedBytesRead;
    read.set(entry, read.get(entry) ?? 0);
    if ([...read.keys()].reduce((sum, { size }) => sum + size, 0) > maxUnpackedBytes)
      throw unpacksTooFar(maxUnpackedBytes);
    yield* readZipEntry(this.#source, entry, (bytes) => {
      read.set(entry, Math.max(bytes, read.get(entry) ?? 0));
      onProgress?.([...read.values()].reduce((sum, count) => sum + count));
    });
  }

  /** Reads a part that `read` is already on, and so has held to the limit, without moving the progress. */
  preview(path: string): Chunks {
    return readZipEntry(this.#source, this.find(path) as ZipEntry, () => {});
  }

  /** The parts that the one at `path` refers to, by id. */
  async relationsOf(path: string): Promise<Map<string, Relation>> {
    const { dir, base } = posix.parse(path);
    const relations = new Map<string, Relation>();
    await forEachTag(this.read(posix.join(dir, '_rels', `${base}.rels`)), 'Relationships', (tag) => {
      if (tag.name !== 'Relationship' || !tag.opens) return;
      const target = (tag.attribute('Target') ?? '').replaceAll('\\', '/');
      relations.set(tag.attribute('Id') ?? '', {
        kind: posix.basename(tag.attribute('Type') ?? ''),
        path: posix.resolve('/', dir, target).slice(1),
      });
    });
    return relations;
  }
}
