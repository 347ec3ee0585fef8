type Chunks = ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;

/** Bytes of a known size that can be read again from any offset. A `Blob` or `File` is one. */
export interface FileLike {
  readonly size: number;
  readonly name?: string;
  slice(start: number, end: number): FileLike;
  stream(): Chunks;
}

/** What can be uploaded. A stream can be sent only once; a function that opens one can be retried. */
export type Uploadable = FileLike | string | Uint8Array | Chunks | (() => Chunks);

export type SizedBody = Pick<FileLike, 'size' | 'stream'>;
export type Body = SizedBody | (() => Chunks);

export const isFileLike = (data: Uploadable): data is FileLike =>
  typeof data === 'object' && 'size' in data && 'slice' in data;

/** One line that begins as a path or URL does, or ends as the name of a data file does. */
const PATH =
  /^(?:(?:\.{0,2}\/|~\/|[a-z]:\\|(?:https?|file):\/\/)[^,;\t\r\n]*|[^\r\n]*\.(?:[ct]sv|txt|xls[xmb]?|ods|parquet|(?:nd)?jsonl?|gz|zip))$/i;

export function toBody(data: Uploadable): { body: FileLike | (() => Chunks); repeatable: boolean } {
  if (typeof data === 'string' && data.length < 4096 && PATH.test(data)) {
    const fix = "Pass `await openAsBlob(path)`, with openAsBlob from 'node:fs', or use importUrl for a URL";
    throw new TypeError(`A string is uploaded as the file's content, but ${JSON.stringify(data)} is a path. ${fix}`);
  }
  if (typeof data === 'string' || ArrayBuffer.isView(data)) {
    return { body: new Blob([data as BlobPart]), repeatable: true };
  }
  if (typeof data === 'function' || isFileLike(data)) return { body: data, repeatable: true };
  return { body: () => data, repeatable: false };
}

/** Safari's streams are not async iterable. */
export async function* chunksOf(source: Chunks): AsyncGenerator<Uint8Array, void> {
  if (!('getReader' in source)) return yield* source;
  const reader = source.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}
