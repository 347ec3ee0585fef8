import type { CsvInput } from './types.ts';

type Chunk = Uint8Array | string;

/** Any input, as chunks to pull and what it says about itself. */
export interface Input {
  next(): Promise<IteratorResult<Chunk, unknown>> | IteratorResult<Chunk, unknown>;
  /** Lets go of the source, even while it is stalled. */
  close(reason: unknown): unknown;
  size?: number | undefined;
  mediaType?: string | undefined;
  /** Its `Content-Encoding`, unless that has been undone already. */
  encoding?: string | undefined;
}

function ofWhole(chunk: Chunk): Input {
  const chunks = [chunk].values();
  return { next: () => chunks.next(), close: () => {}, size: typeof chunk === 'string' ? undefined : chunk.length };
}

/** Through a reader, as Safari's streams cannot be iterated. */
function ofStream(stream: ReadableStream<Chunk>): Input {
  const reader = stream.getReader();
  return { next: () => reader.read(), close: (reason) => reader.cancel(reason).finally(() => reader.releaseLock()) };
}

function ofIterable(iterable: AsyncIterable<Chunk> & { destroy?(): void }): Input {
  const iterator = iterable[Symbol.asyncIterator]();
  let waiting = false;
  return {
    async next() {
      waiting = true;
      const result = await iterator.next();
      waiting = false;
      return result;
    },
    // `return` queues behind a read that may never end, so a stalled Node stream has to be destroyed.
    close: () => (waiting && iterable.destroy ? iterable.destroy() : iterator.return?.()),
  };
}

function ofMessage(message: Request | Response): Input {
  if (message.bodyUsed) throw new TypeError('The body has been read already.');
  const header = (name: string): string | undefined => message.headers.get(name) ?? undefined;
  // `fetch` unpacks a body but leaves the headers that describe it packed.
  const fetched = 'type' in message && message.type !== 'default';
  const encoding = header('content-encoding');
  return {
    ...(message.body ? ofStream(message.body) : ofWhole('')),
    size: (!(fetched && encoding) && Number(header('content-length'))) || undefined,
    mediaType: header('content-type'),
    encoding: fetched ? undefined : encoding,
  };
}

/** Goes by shape, not by class, so that objects of other frames and of polyfills are taken too. */
export function openInput(input: CsvInput): Input {
  if (typeof input === 'string') return ofWhole(input);
  if (ArrayBuffer.isView(input)) return ofWhole(new Uint8Array(input.buffer, input.byteOffset, input.byteLength));
  if (typeof input === 'object' && input !== null) {
    if ('byteLength' in input) return ofWhole(new Uint8Array(input));
    if ('getReader' in input) return ofStream(input);
    if ('bodyUsed' in input) return ofMessage(input);
    if ('stream' in input && 'size' in input)
      return { ...ofStream(input.stream()), size: input.size, mediaType: input.type };
    if (Symbol.asyncIterator in input) return ofIterable(input);
  }
  throw new TypeError('The input must be a string, bytes, a Blob, a stream, a Request or a Response.');
}
