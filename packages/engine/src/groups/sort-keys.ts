import type { Keys } from './keys.ts';

/** Up to this many keys, comparing them is cheaper than counting. */
const FEW = 16;

/** The keys' indexes in the keys' order. Comparing costs a call each time, so this is a radix sort, on four bytes at once. */
export function sortedIndexes(keys: Keys): Uint32Array {
  const order = new Uint32Array(keys.count);
  for (let index = 0; index < order.length; index++) order[index] = index;
  /** Beside each index, the four bytes of its key that are being sorted on. */
  const words = new Int32Array(keys.count);
  const [spareOrder, spareWords] = [new Uint32Array(keys.count), new Int32Array(keys.count)];
  const places = new Uint32Array(257);
  const { text, bounds } = keys;
  const view = new DataView(text.buffer, text.byteOffset, text.length);

  /** The keys from `start` to `end` agree in their first `depth` bytes. */
  function sort(start: number, end: number, depth: number): void {
    if (end - start <= FEW || !loadWords(start, end, depth)) {
      order.subarray(start, end).sort((a, b) => keys.compare(a, keys, b));
      return;
    }
    const differing = differingBits(words, start, end);
    for (let shift = 0; shift < 32; shift += 8) if ((differing >> shift) & 0xff) sortOnByte(start, end, shift);
    for (let from = start, to = start; from < end; from = to) {
      while (to < end && words[to] === words[from]) to++;
      if (to - from > 1) sort(from, to, depth + 4);
    }
  }

  /** False if no key is that long. */
  function loadWords(start: number, end: number, depth: number): boolean {
    let longest = 0;
    for (let at = start; at < end; at++) {
      const index = order[at] as number;
      const from = (bounds[index] as number) + depth;
      const length = (bounds[index + 1] as number) - from;
      let word = length >= 4 ? view.getInt32(from) : 0;
      for (let byte = 0; length < 4 && byte < length; byte++) word |= (text[from + byte] as number) << (24 - 8 * byte);
      words[at] = word;
      longest = Math.max(longest, length);
    }
    return longest > 0;
  }

  /** Keys that have the same byte keep their order. */
  function sortOnByte(start: number, end: number, shift: number): void {
    places.fill(0)[0] = start;
    for (let at = start; at < end; at++) (places[(((words[at] as number) >> shift) & 0xff) + 1] as number)++;
    for (let byte = 1; byte < 256; byte++) (places[byte] as number) += places[byte - 1] as number;
    for (let at = start; at < end; at++) {
      const word = words[at] as number;
      const place = (places[(word >> shift) & 0xff] as number)++;
      spareOrder[place] = order[at] as number;
      spareWords[place] = word;
    }
    order.set(spareOrder.subarray(start, end), start);
    words.set(spareWords.subarray(start, end), start);
  }

  sort(0, keys.count, 0);
  return order;
}

function differingBits(words: Int32Array, start: number, end: number): number {
  let bits = 0;
  for (let at = start; at < end; at++) bits |= (words[at] as number) ^ (words[start] as number);
  return bits;
}
