import type { Chunks } from '../chunks.ts';
import type { Decode } from '../reader/index.ts';
import { codePage } from './code-pages.ts';
import { koreanDecoder } from './korean.ts';
import { isSingleByte } from './names.ts';

/** Up to this length, building a string here is quicker than a call to `TextDecoder`. */
const SHORT = 32;
/** One array of each length, so that a short cell allocates only its string. */
const scratch = Array.from({ length: SHORT + 1 }, (_, length) => new Array<number>(length).fill(0));

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

const decodeUtf8: Decode = (bytes, start, end) => {
  const codes = scratch[end - start];
  if (codes) {
    let at = start;
    for (; at < end && (bytes[at] as number) < 0x80; at++) codes[at - start] = bytes[at] as number;
    if (at === end) return String.fromCharCode.apply(null, codes);
  }
  return utf8.decode(bytes.subarray(start, end));
};

/** For UTF-8 and single-byte charsets. A byte-order mark is kept, and bad bytes become U+FFFD. */
export function decoderFor(charset: string): Decode {
  if (charset === 'utf-8') return decodeUtf8;
  const page = codePage(charset);
  return (bytes, start, end) => {
    let text = '';
    for (let from = start; from < end; from += SHORT) {
      const codes = scratch[Math.min(SHORT, end - from)] as number[];
      for (let index = 0; index < codes.length; index++) codes[index] = page[bytes[from + index] as number] as number;
      text += String.fromCharCode.apply(null, codes);
    }
    return text;
  };
}

/** Decodes a stream in any charset. Call it with no bytes at the end, for a last character that was cut off. */
export function streamDecoder(charset: string): (bytes?: Uint8Array) => string {
  if (isSingleByte(charset)) {
    const decode = decoderFor(charset);
    return (bytes) => (bytes ? decode(bytes, 0, bytes.length) : '');
  }
  if (charset === 'euc-kr') return koreanDecoder();
  // GB18030 includes GBK, and Node's decoder for it knows more of GBK.
  const decoder = new TextDecoder(charset === 'gbk' ? 'gb18030' : charset);
  return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
}

/** The same text in UTF-8, without its byte-order mark. Bad bytes become U+FFFD. */
export async function* toUtf8(chunks: Chunks, charset: string): Chunks {
  const decode = streamDecoder(charset);
  const encoder = new TextEncoder();
  for await (const chunk of chunks) {
    const text = decode(chunk);
    if (text) yield encoder.encode(text);
  }
  const rest = decode();
  if (rest) yield encoder.encode(rest);
}
