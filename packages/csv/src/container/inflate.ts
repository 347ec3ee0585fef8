import { pipeline } from 'node:stream/promises';
import { createGunzip, createInflateRaw } from 'node:zlib';
import { type Chunks, copy } from '../chunks.ts';
import { corrupt } from './faults.ts';

/** Each piece of output costs a trip to zlib's thread, so they are far larger than its default. */
const OPTIONS = { chunkSize: 256 << 10 };

export async function* inflate(packed: Chunks, format: 'gzip' | 'zip'): Chunks {
  const inflater = format === 'gzip' ? createGunzip(OPTIONS) : createInflateRaw(OPTIONS);
  let sourceFailure: { error: unknown } | undefined;
  async function* owned(): Chunks {
    try {
      for await (const chunk of packed) yield copy(chunk);
    } catch (error) {
      sourceFailure = { error };
      throw error;
    }
  }
  // Whatever fails here also fails the inflater, and is reported below.
  const feeding = pipeline(owned, inflater).catch(() => {});
  try {
    yield* inflater;
  } catch (error) {
    if (sourceFailure) throw sourceFailure.error;
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') throw corrupt(`The ${format} archive is cut short`);
    throw code === 'Z_DATA_ERROR' ? corrupt(`The ${format} archive is damaged (${message})`) : error;
  } finally {
    inflater.destroy();
    await feeding;
  }
}
