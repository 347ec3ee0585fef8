import { JobError } from '@tallyline/contracts/errors';
import { decompress } from './decompress.ts';
import { CsvError, type CsvErrorCode } from './error.ts';
import type { Input } from './input.ts';
import { Intake } from './intake.ts';
import { Lookahead } from './lookahead.ts';
import { Parser } from './parser.ts';
import { readPreamble } from './preamble.ts';
import { transcode } from './transcode.ts';
import type { ParseOptions } from './types.ts';

const charsetOf = (mediaType = ''): string | undefined => /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(mediaType)?.[1];

/** The shared reading code throws the service's errors, and the library has its own. */
const translate = (error: unknown, line?: number): unknown =>
  error instanceof JobError ? new CsvError(error.code as CsvErrorCode, error.message, line) : error;

/** One run over one input: bytes are unpacked, made UTF-8 and parsed, a piece at a time. */
export class Run {
  readonly #input: Input;
  readonly #options: ParseOptions;
  readonly #intake: Intake;
  readonly #abort = (): void => this.#intake.close(this.#options.signal?.reason);
  #text: Lookahead | undefined;
  #pieces: AsyncIterator<Uint8Array> | undefined;
  #parser: Parser | undefined;
  #records = 0;
  #ended = false;

  constructor(input: Input, options: ParseOptions) {
    this.#input = input;
    this.#options = options;
    this.#intake = new Intake(input);
    options.signal?.addEventListener('abort', this.#abort);
  }

  /** The next record, if it needs no more input. */
  take(): object | undefined {
    this.#options.signal?.throwIfAborted();
    try {
      const record = this.#parser?.next();
      if (record) this.#records++;
      return record;
    } catch (error) {
      throw translate(error, this.#parser?.line);
    }
  }

  /** Reads one more piece, once `take` has given all it can. False at the end. */
  async fill(): Promise<boolean> {
    const { bytes } = this.#intake;
    if (this.#parser) this.#options.onProgress?.({ bytes, totalBytes: this.#input.size, records: this.#records });
    if (this.#ended) return false;
    try {
      this.#pieces ??= await this.#start();
      const next = await this.#pieces.next();
      this.#ended = next.done === true;
      this.#parser?.push(next.done ? undefined : next.value);
      return true;
    } catch (error) {
      throw translate(error);
    }
  }

  async close(): Promise<void> {
    this.#options.signal?.removeEventListener('abort', this.#abort);
    // First the input, as the stages above it may be waiting on it.
    this.#intake.close();
    await this.#text?.close();
  }

  async #start(): Promise<AsyncIterator<Uint8Array>> {
    const options = this.#options;
    const bytes = await decompress(this.#intake.pieces(), this.#input.encoding, options);
    const charset = this.#intake.isText ? 'utf-8' : (options.charset ?? charsetOf(this.#input.mediaType));
    this.#text = new Lookahead(transcode(bytes, charset, Object.keys(options.columns ?? {})));
    const preamble = await readPreamble(this.#text, options);
    this.#parser = new Parser(options, { ...preamble, guessedCharset: charset === undefined });
    return this.#text.rest()[Symbol.asyncIterator]();
  }
}
