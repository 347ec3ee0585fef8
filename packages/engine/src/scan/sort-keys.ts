const FEW = 16;
const LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
const [INDEX, UNITS] = LITTLE_ENDIAN ? [0, 1] : [1, 0];

/**
 * The indexes of `keys` in the order of their UTF-16 code units; equal keys keep their order. Comparing a million
 * strings misses the cache at every step, so they are sorted as integers, two code units at a time.
 */
export function sortedIndexes(keys: readonly string[]): Uint32Array {
  const order = Uint32Array.from(keys.keys());
  const pairs = new BigUint64Array(keys.length);
  const halves = new Uint32Array(pairs.buffer);

  function compare(a: number, b: number): number {
    const [first, second] = [keys[a] as string, keys[b] as string];
    return first === second ? a - b : first < second ? -1 : 1;
  }

  /** The keys from `start` to `end` agree in their first `depth` code units. */
  function sort(start: number, end: number, depth: number): void {
    let longest = 0;
    for (let at = start; at < end; at++) {
      const key = keys[order[at] as number] as string;
      longest = Math.max(longest, key.length);
      halves[2 * at + INDEX] = order[at] as number;
      halves[2 * at + UNITS] = unitAt(key, depth) * 0x10000 + unitAt(key, depth + 1);
    }
    if (end - start <= FEW || longest <= depth) {
      order.subarray(start, end).sort(compare);
      return;
    }
    pairs.subarray(start, end).sort();
    for (let at = start; at < end; at++) order[at] = halves[2 * at + INDEX] as number;
    for (let from = start, to = start; from < end; from = to) {
      while (to < end && halves[2 * to + UNITS] === halves[2 * from + UNITS]) to++;
      if (to - from > 1) sort(from, to, depth + 2);
    }
  }

  sort(0, keys.length, 0);
  return order;
}

const unitAt = (key: string, index: number): number => (index < key.length ? key.charCodeAt(index) : 0);
