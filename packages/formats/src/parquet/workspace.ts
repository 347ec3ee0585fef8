import { JobError } from '@tallyline/contracts/errors';
import { WASM } from '../../generated/wasm.ts';
import { FIRST_FREE, SLACK } from './wasm/layout.ts';

/** The module's exports. The files in wasm/ describe them. */
interface Exports extends Record<'gatheredEnd' | 'valuesEnd' | 'longestText', { value: number }> {
  memory: WebAssembly.Memory;
  readRuns(from: number, end: number, width: number, to: number, count: number): number;
  greatestOf(list: number, count: number): number;
  countOf(value: number, list: number, count: number): number;
  spread(levels: number, level: number, indexes: number, to: number, rows: number): number;
  word(
    storage: number,
    meaning: number,
    places: number,
    from: number,
    end: number,
    count: number,
    bounds: number,
    to: number,
    suffix: number,
    suffixLength: number,
  ): number;
  gather(columns: number, columnsEnd: number, rows: number, to: number, enough: number): number;
}

const PAGE_BYTES = 1 << 16;
/** Most of it is room for the worst case, which is never touched. */
const MAX_BYTES = 2 ** 31 - PAGE_BYTES;
const MAX_RUN_WIDTH = 25;

let compiled: WebAssembly.Module | undefined;

/** A copy of the WebAssembly module with its own memory, for one reading of a file. */
export class Workspace {
  readonly exports: Exports;
  #bytes = Buffer.alloc(0);
  #end = FIRST_FREE;

  constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(WASM, 'base64'));
    const wordDouble = (to: number, value: number): number => to + this.bytes.write(String(value), to, 'latin1');
    this.exports = new WebAssembly.Instance(compiled, { host: { wordDouble } }).exports as unknown as Exports;
  }

  /** Growing the memory detaches this view, so do not keep it across a call of `allocate`. */
  get bytes(): Buffer {
    if (this.#bytes.length === 0) this.#bytes = Buffer.from(this.exports.memory.buffer);
    return this.#bytes;
  }

  /** Nothing is freed until all is. */
  allocate(bytes: number): number {
    const start = this.#end;
    this.#end += 16 * Math.ceil((bytes + SLACK) / 16);
    if (this.#end > MAX_BYTES) {
      throw new JobError('LIMIT_EXCEEDED', "The Parquet file's pages need too much memory. Write smaller row groups.");
    }
    const missing = this.#end - this.bytes.length;
    if (missing > 0) this.exports.memory.grow(Math.ceil(missing / PAGE_BYTES));
    return start;
  }
}

/** Room in a workspace for one list at a time. */
export class Region {
  address = 0;
  readonly #workspace: Workspace;
  #size = -1;

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  /** Returns its address. What it held may be lost. */
  reserve(bytes: number): number {
    if (bytes > this.#size) {
      this.#size = Math.max(bytes, 2 * this.#size);
      this.address = this.#workspace.allocate(this.#size);
    }
    return this.address;
  }

  hold(bytes: Uint8Array): number {
    this.reserve(bytes.length);
    this.#workspace.bytes.set(bytes, this.address);
    return this.address;
  }

  /** Holds the first `count` integers of these runs, in 32 bits each. The runs themselves are put behind them. */
  holdRuns(runs: Uint8Array, width: number, count: number): number {
    if (width > MAX_RUN_WIDTH) throw new RangeError('an index is too wide');
    const from = this.reserve(4 * count + SLACK + runs.length) + 4 * count + SLACK;
    this.#workspace.bytes.set(runs, from);
    const isWhole = this.#workspace.exports.readRuns(from, from + runs.length, width, this.address, count);
    if (!isWhole) throw new RangeError('a page ends too soon');
    return this.address;
  }
}
