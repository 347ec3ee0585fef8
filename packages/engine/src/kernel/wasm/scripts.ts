// Shapes know only ASCII digits. Once the host has met the digits of another script, such as Arabic, it names them here,
// and each number is copied with ASCII digits in their place before its shape is looked up.
import { LONGEST_SHAPE, SCRATCH } from './layout';

/** Past the keys that are built in `SCRATCH`. */
const COPY: usize = SCRATCH + 1024;

/** In UTF-8 a script's digits differ only in their last byte. These are the bytes before it, and that byte for zero. */
let prefix: u32 = 0;
let prefixBytes: usize = 0;
let zero: u32 = 0;

/** The length of the cell that `withAsciiDigits` last gave. */
export let asciiLength: usize = 0;

/** A `prefixLength` of 0 names no script. */
export function setScriptDigits(prefixBits: u32, prefixLength: usize, lastOfZero: u32): void {
  prefix = prefixBits;
  prefixBytes = prefixLength;
  zero = lastOfZero;
}

/** Where the cell, or its copy, begins. `length` counts the separator. */
export function withAsciiDigits(start: usize, length: usize): usize {
  asciiLength = length;
  if (prefixBytes === 0 || length > 4 * LONGEST_SHAPE) return start;
  const mask: u32 = (1 << (8 * <u32>prefixBytes)) - 1;
  let to = COPY;
  for (let at = start; at < start + length; at++, to++) {
    const value = <u32>load<u8>(at + prefixBytes) - zero;
    const isDigit = value <= 9 && (load<u32>(at) & mask) === prefix;
    store<u8>(to, isDigit ? 0x30 + value : load<u8>(at));
    if (isDigit) at += prefixBytes;
  }
  asciiLength = to - COPY;
  return COPY;
}
