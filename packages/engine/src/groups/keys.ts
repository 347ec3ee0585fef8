const BATCH = 256;

/** A list of texts, as UTF-8 in one buffer. Keys are ordered by those bytes, which is by code point. */
export class Keys {
  count: number;
  text: Buffer;
  /** Key `i` runs from `bounds[i]` to `bounds[i + 1]`. */
  bounds: Uint32Array;

  constructor(text: Buffer, bounds: Uint32Array, count = 0) {
    this.text = text;
    this.bounds = bounds;
    this.count = count;
  }

  static withRoom(keys: number, bytes: number): Keys {
    return new Keys(Buffer.allocUnsafe(bytes), new Uint32Array(keys + 1));
  }

  get bytes(): number {
    return this.startOf(this.count);
  }

  startOf(index: number): number {
    return this.bounds[index] as number;
  }

  at(index: number): string {
    return this.text.toString('utf8', this.startOf(index), this.startOf(index + 1));
  }

  push(key: string): void {
    const start = this.makeRoom(3 * key.length);
    const { text } = this;
    let length = 0;
    // For a short key, a loop is faster than a call into Node.
    for (; length < key.length && key.charCodeAt(length) < 0x80; length++)
      text[start + length] = key.charCodeAt(length);
    this.bounds[++this.count] = start + (length < key.length ? text.write(key, start) : length);
  }

  /** Adds a key of another list, less its last `cut` bytes. */
  pushFrom(other: Keys, index: number, cut = 0): void {
    const from = other.startOf(index);
    const length = Math.max(0, other.startOf(index + 1) - from - cut);
    const start = this.makeRoom(length);
    const mine = this.text;
    const theirs = other.text;
    for (let at = 0; at < length; at++) mine[start + at] = theirs[from + at] as number;
    this.bounds[++this.count] = start + length;
  }

  /** Whether the last key is that of the other list. Keys in order differ near their ends, so it begins there. */
  endsWith(other: Keys, index: number): boolean {
    if (this.count === 0) return false;
    const start = this.startOf(this.count - 1);
    const otherStart = other.startOf(index);
    let at = this.bytes - start;
    if (at !== other.startOf(index + 1) - otherStart) return false;
    while (at > 0 && this.text[start + at - 1] === other.text[otherStart + at - 1]) at--;
    return at === 0;
  }

  compare(index: number, other: Keys, otherIndex: number): number {
    const start = this.startOf(index);
    const otherStart = other.startOf(otherIndex);
    const length = this.startOf(index + 1) - start;
    const otherLength = other.startOf(otherIndex + 1) - otherStart;
    for (let at = 0; at < length && at < otherLength; at++) {
      const difference = (this.text[start + at] as number) - (other.text[otherStart + at] as number);
      if (difference !== 0) return difference;
    }
    return length - otherLength;
  }

  /** Whether a key is `part`, or begins with it and a NUL. The keys must be in order. */
  hasFirstPart(part: string): boolean {
    const wanted = Keys.withRoom(1, 0);
    wanted.push(part);
    let [low, high] = [0, this.count];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.compare(middle, wanted, 0) < 0) low = middle + 1;
      else high = middle;
    }
    return low < this.count && this.at(low).split('\0')[0] === part;
  }

  [Symbol.iterator](): Iterator<string> {
    return this.near(/^/);
  }

  /**
   * The keys in which the pattern is found, and some of their neighbours: it is tried on many keys at once, run together.
   * Where those are ASCII, each key is then a cheap slice.
   */
  *near(pattern: RegExp): Generator<string> {
    for (let first = 0; first < this.count; first += BATCH) {
      const last = Math.min(first + BATCH, this.count);
      const start = this.startOf(first);
      const text = this.text.toString('utf8', start, this.startOf(last));
      if (!pattern.test(text)) continue;
      const ascii = text.length === this.startOf(last) - start;
      for (let index = first; index < last; index++) {
        yield ascii ? text.slice(this.startOf(index) - start, this.startOf(index + 1) - start) : this.at(index);
      }
    }
  }

  /** Sees to it that one more key of this length fits, and returns where in `text` it begins. */
  makeRoom(length: number): number {
    const { bytes, bounds, text } = this;
    if (bytes + length > text.length) {
      this.text = Buffer.allocUnsafe(2 * (bytes + length));
      text.copy(this.text, 0, 0, bytes);
    }
    if (this.count + 1 === bounds.length) {
      this.bounds = new Uint32Array(2 * bounds.length);
      this.bounds.set(bounds);
    }
    return bytes;
  }
}
