export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const EQUALS = 0x3d;
export const BACKSLASH = 0x5c;

export const isLineEnd = (byte: number | undefined): boolean => byte === LF || byte === CR;

export const startsWithBom = (bytes: Uint8Array, at: number, end: number): boolean =>
  bytes[at] === 0xef && at + 3 <= end && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf;

/** Where the line that holds `at` ends, or `end` if it goes on. */
export function findLineEnd(bytes: Uint8Array, at: number, end: number): number {
  let position = at;
  while (position < end && !isLineEnd(bytes[position])) position++;
  return position;
}

/** LF, CRLF and a lone CR each end one line. */
export function countLineEnds(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at] as number;
    if (byte > CR) continue;
    if (byte === CR || (byte === LF && (at === start || bytes[at - 1] !== CR))) count++;
  }
  return count;
}
