import type { Keys } from './keys.ts';

const FEW = 8;
// The halves of a 64-bit word, on a little-endian machine.
const [INDEX, BYTES] = [0, 1];

/** The keys' indexes in the keys' order. Comparing costs a call each time, so they are sorted as integers, four bytes at once. */
export function sortedIndexes(keys: Keys): Uint32Array {
  const order = new Uint32Array(keys.count);
  for (let index = 0; index < order.length; index++) order[index] = index;
  const words = new BigUint64Array(keys.count);
  const halves = new Uint32Array(words.buffer);
  const { text } = keys;

  /** The keys from `start` to `end` agree in their first `depth` bytes. */
  function sort(start: number, end: number, depth: number): void {
    let longest = 0;
    let differ = false;
    for (let at = start; at < end; at++) {
      const index = order[at] as number;
      const from = keys.startOf(index) + depth;
      const length = keys.startOf(index + 1) - from;
      let bytes = 0;
      for (let byte = 0; byte < 4; byte++) bytes = (bytes << 8) | (byte < length ? (text[from + byte] as number) : 0);
      halves[2 * at + INDEX] = index;
      halves[2 * at + BYTES] = bytes;
      longest = Math.max(longest, length);
      differ ||= halves[2 * at + BYTES] !== halves[2 * start + BYTES];
    }
    if (end - start <= FEW || longest <= 0) {
      order.subarray(start, end).sort((a, b) => keys.compare(a, keys, b));
      return;
    }
    if (differ) words.subarray(start, end).sort();
    for (let at = start; at < end; at++) order[at] = halves[2 * at + INDEX] as number;
    for (let from = start, to = start; from < end; from = to) {
      while (to < end && halves[2 * to + BYTES] === halves[2 * from + BYTES]) to++;
      if (to - from > 1) sort(from, to, depth + 4);
    }
  }

  sort(0, keys.count, 0);
  return order;
}
