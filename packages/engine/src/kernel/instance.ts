import { randomFillSync } from 'node:crypto';
import { KERNEL } from '../../generated/kernel.ts';
import { WINDOW_BYTES } from '../scan/text-walk.ts';

const CONSTANTS = [
  ...(['NAMES', 'DATES', 'SHAPES', 'FILTERS', 'LABELS', 'WINDOW', 'SEEDS', 'SEED_BYTES', 'FILTER_COLUMNS'] as const),
  ...(['NEAR_SUMS', 'FAR_SUMS', 'PERIOD', 'TAG', 'HITS', 'FILTERED_HITS', 'VALUE'] as const),
  ...(['WEIGHTS', 'LOWEST', 'SPANS', 'SHUFFLES'] as const),
  ...(['HAND_OVER', 'FILTERED', 'WIDE', 'NO_LABEL', 'LOOK_FURTHER', 'WHOLE_CELL'] as const),
];
/** See kernel/layout.ts. */
export type Layout = Record<(typeof CONSTANTS)[number], number>;

type Counter = 'lines' | 'heapEnd';

interface Exports extends Record<keyof Layout | Counter, { value: number }> {
  memory: WebAssembly.Memory;
  reset(windowBytes: number): void;
  setDialect(delimiter: number, quote: number): void;
  setColumns(name: number, sum: number, date: number, filters: number, periods: boolean): void;
  setWidths(used: number, header: number, usual: number): void;
  run(at: number, stop: number, available: number): number;
  countMultiByte(start: number, end: number): number;
}

/** Fills in a new entry of a table, from the cell in which its key was first seen. */
export type Define = (table: number, entry: number, start: number, end: number) => void;

const MAX_IDLE = 4;
/** Memory never shrinks, so an instance that grew past this is let go. */
const MAX_IDLE_BYTES = 16 << 20;

const idle: Instance[] = [];
let compiled: WebAssembly.Module | undefined;

/** A copy of the WebAssembly module with its own memory, which one scan at a time may use. */
export class Instance {
  readonly exports: Exports;
  readonly layout: Layout;
  #define: Define | undefined;
  #views: Views;

  static acquire(define: Define): Instance {
    const instance = idle.pop() ?? new Instance();
    instance.#define = define;
    instance.reset();
    return instance;
  }

  private constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNEL, 'base64'));
    const define: Define = (table, entry, start, end) => this.#define?.(table, entry, start, end);
    const { exports } = new WebAssembly.Instance(compiled, { table: { define } });
    this.exports = exports as unknown as Exports;
    this.layout = Object.fromEntries(CONSTANTS.map((name) => [name, this.exports[name].value])) as Layout;
    this.#views = viewsOf(this.exports.memory, this.layout);
  }

  /** Growing the memory detaches its views, so do not keep these across a call into the kernel. */
  get views(): Views {
    if (this.#views.bytes.length === 0) this.#views = viewsOf(this.exports.memory, this.layout);
    return this.#views;
  }

  /** Empties the tables and draws new seeds for their hashes. */
  reset(): void {
    const { SEEDS, SEED_BYTES } = this.layout;
    const { bytes } = this.views;
    randomFillSync(bytes, SEEDS, SEED_BYTES);
    // A multiplier must be odd, or it would lose the highest bits of a key.
    for (let at = SEEDS; at < SEEDS + SEED_BYTES; at += 8) bytes[at] = (bytes[at] as number) | 1;
    this.exports.reset(WINDOW_BYTES);
  }

  release(): void {
    this.#define = undefined;
    if (idle.length < MAX_IDLE && this.views.bytes.length <= MAX_IDLE_BYTES) idle.push(this);
  }
}

interface Views {
  bytes: Buffer;
  window: Buffer;
  fields: DataView;
}

function viewsOf({ buffer }: WebAssembly.Memory, { WINDOW }: Layout): Views {
  return {
    bytes: Buffer.from(buffer),
    window: Buffer.from(buffer, WINDOW, WINDOW_BYTES),
    fields: new DataView(buffer),
  };
}
