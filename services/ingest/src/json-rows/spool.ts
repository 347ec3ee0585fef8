import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ObjectStore } from '@tallyline/storage';
import type { Row } from './fields.ts';

/** Rows up to this size stay in memory, which spares a small upload three requests to the store. */
const MAX_HELD_BYTES = 1024 * 1024;

export interface Spool {
  /** May be called more than once. */
  read(): AsyncIterable<Row[]>;
  remove(): Promise<void>;
}

/**
 * Sets rows aside until the whole body has been read. Only then can they be written as CSV, since the last row may
 * bring a new field and the options may follow the rows. Each batch is kept as one line of JSON.
 */
export async function spool(store: ObjectStore, key: string, batches: AsyncGenerator<Row[]>): Promise<Spool> {
  const held: Buffer[] = [];
  for (let bytes = 0; bytes <= MAX_HELD_BYTES; ) {
    const next = await batches.next();
    if (next.done) return { read: () => parseLines(held), remove: async () => {} };
    const line = toLine(next.value);
    held.push(line);
    bytes += line.length;
  }
  async function* lines(): AsyncGenerator<Buffer> {
    yield* held.splice(0);
    for await (const batch of batches) yield toLine(batch);
  }
  await store.putStream(key, lines());
  return { read: () => parseLines(store.read(key)), remove: () => store.delete(key) };
}

const toLine = (batch: Row[]): Buffer => Buffer.from(`${JSON.stringify(batch)}\n`);

async function* parseLines(chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): AsyncGenerator<Row[]> {
  const decoder = new TextDecoder();
  let unfinished = '';
  for await (const chunk of chunks) {
    const lines = (unfinished + decoder.decode(chunk, { stream: true })).split('\n');
    unfinished = lines.pop() ?? '';
    for (const line of lines) {
      yield JSON.parse(line);
      // A chunk holds many batches, and other requests must not wait for them all.
      await nextTurn();
    }
  }
}
