import type { CsvError } from './error.ts';

/** A string is the CSV itself, never a path. Node's streams are async iterables. */
export type CsvInput =
  | string
  | ArrayBuffer
  | ArrayBufferView
  | Blob
  | Request
  | Response
  | ReadableStream<Uint8Array | string>
  | AsyncIterable<Uint8Array | string>;

export interface Progress {
  /** Taken from the input so far, before unpacking. Text counts as UTF-8. */
  bytes: number;
  /** The input's size, where it is known. */
  totalBytes: number | undefined;
  records: number;
}

export interface ParseOptions {
  /** One ASCII character. Default: comma, semicolon, tab or pipe, whichever the text uses. */
  delimiter?: string | undefined;
  /** One ASCII character. Default: `"`. */
  quote?: string | undefined;
  /** Whether the first record names the columns. Default: true, unless `headers` is given. */
  header?: boolean | undefined;
  /** Names for the columns. With `header: true` they replace those in the input. */
  headers?: readonly string[] | undefined;
  /** The columns to keep, each with the function that makes its value. One that is absent is an error. */
  columns?: Readonly<Record<string, (text: string) => unknown>> | undefined;
  /** Lines to pass over at the start, such as titles above the header. */
  skipLines?: number | undefined;
  /** Drop white space around names and unquoted cells. */
  trim?: boolean | undefined;
  /** Default: that of the input's media type, else detected. A byte-order mark overrules it. */
  charset?: string | undefined;
  /** Default: the input's `Content-Encoding`, else gzip if the bytes are gzip. */
  decompression?: 'gzip' | 'deflate' | 'deflate-raw' | 'br' | undefined;
  /** Default: 4 MiB, of UTF-8. */
  maxRecordBytes?: number | undefined;
  /** The most that compressed input may unpack to. Default: no limit. */
  maxUnpackedBytes?: number | undefined;
  signal?: AbortSignal | undefined;
  /** Called after each piece of at most 64 KiB, and at the end. */
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Given this, a damaged record is passed here and left out, instead of ending the parse. */
  onSkip?: ((error: CsvError, text: string) => void) | undefined;
}

/** The type of the records that these options give. */
export type CsvRecord<Options = ParseOptions> = Options extends { columns: infer Columns extends object }
  ? { -readonly [Name in keyof Columns]: Columns[Name] extends (text: string) => infer Value ? Value : never }
  : Options extends { headers: readonly (infer Name extends string)[] }
    ? Record<Name, string>
    : Options extends { header: false }
      ? string[]
      : Record<string, string>;
