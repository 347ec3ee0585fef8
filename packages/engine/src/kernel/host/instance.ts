import { randomFillSync } from 'node:crypto';
import { WASM } from '../../../generated/wasm.ts';
import { WINDOW_BYTES } from '../../read/text-walk.ts';
import { SEED_BYTES, SEEDS, WINDOW } from '../wasm/layout.ts';

/** The module's exports. wasm/index.ts and wasm/program.ts describe them. */
export interface Exports
  extends Record<
    'lines' | 'wasAscii' | 'badBytes' | 'heapEnd' | 'entryCount' | 'filteredRows' | 'tailCount',
    { value: number }
  > {
  memory: WebAssembly.Memory;
  reset(windowBytes: number): void;
  run(at: number, stop: number, available: number, line: number, offset: number): number;
  countUtf8(start: number, end: number, isWellFormed: boolean): number;

  setTable(delimiter: number, quote: number, header: number, used: number, usual: number): void;
  setQuery(
    keys: number,
    names: number,
    qualifiers: number,
    inputs: number,
    accumulators: number,
    periods: boolean,
  ): void;
  setRowRules(flags: number, headerColumn: number, fills: boolean, negates: boolean): void;
  addCondition(rule: number, column: number, kind: number): void;
  setPastEnd(past: boolean): void;
  setNameColumn(index: number, column: number): void;
  setInputColumn(input: number, column: number): number;
  setDateColumn(column: number): void;
  newRegister(): number;
  addStep(op: number, result: number, left: number, right: number): void;
  setConstant(low: bigint, high: bigint, scale: number): void;
  addAccumulator(index: number, kind: number, register: number, scale: number, turnsSigns: boolean): void;
  setScriptDigits(prefix: number, prefixLength: number, lastOfZero: number): void;
  aboveOf(key: number): number;
  newAbove(key: number): number;
}

/** What the module calls. wasm/host.ts describes them. */
export interface Imports {
  defineName(column: number, entry: number, start: number, end: number, traits: number): void;
  defineDateShape(entry: number, start: number, end: number): void;
  defineDate(entry: number, start: number, end: number): void;
  defineNumber(input: number, entry: number, start: number, end: number, refined: number): void;
  defineTraits(entry: number, start: number, end: number): void;
  mayHaveTrait(trie: number, start: number, end: number): boolean;
  addGroup(entry: number): void;
  addBucket(entry: number): void;
  takeRow(signature: number, start: number, end: number, line: number): void;
  listRejects(count: number, textBytes: number): void;
}

interface Views {
  bytes: Buffer;
  window: Buffer;
  words: Int32Array;
}

const MAX_IDLE = 4;
/** Memory never shrinks, so an instance that grew past this is let go. */
const MAX_IDLE_BYTES = 16 << 20;

const idle: Instance[] = [];
let compiled: WebAssembly.Module | undefined;

/** A copy of the WebAssembly module with its own memory, which one scan at a time may use. */
export class Instance {
  readonly exports: Exports;
  #imports: Imports | undefined;
  #views: Views;

  static acquire(): Instance {
    return idle.pop() ?? new Instance();
  }

  private constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(WASM, 'base64'));
    const current = (): Imports => this.#imports as Imports;
    const host = {
      defineName: (column, entry, start, end, traits) => current().defineName(column, entry, start, end, traits),
      defineDateShape: (entry, start, end) => current().defineDateShape(entry, start, end),
      defineDate: (entry, start, end) => current().defineDate(entry, start, end),
      defineNumber: (input, entry, start, end, refined) => current().defineNumber(input, entry, start, end, refined),
      defineTraits: (entry, start, end) => current().defineTraits(entry, start, end),
      mayHaveTrait: (trie, start, end) => current().mayHaveTrait(trie, start, end),
      addGroup: (entry) => current().addGroup(entry),
      addBucket: (entry) => current().addBucket(entry),
      takeRow: (signature, start, end, line) => current().takeRow(signature, start, end, line),
      listRejects: (count, textBytes) => current().listRejects(count, textBytes),
    } satisfies Imports;
    this.exports = new WebAssembly.Instance(compiled, { host }).exports as unknown as Exports;
    this.#views = viewsOf(this.exports.memory);
  }

  /** Growing the memory detaches its views, so do not keep these across a call into the kernel. */
  get views(): Views {
    if (this.#views.words.length === 0) this.#views = viewsOf(this.exports.memory);
    return this.#views;
  }

  /** The signed 32 bits at an address that is a multiple of four. */
  get(address: number): number {
    return this.views.words[address >>> 2] as number;
  }

  set(address: number, value: number): void {
    this.views.words[address >>> 2] = value;
  }

  /** Empties the tables, draws new seeds for their hashes, and sends the kernel's calls to `imports`. */
  reset(imports: Imports): void {
    const { bytes } = this.views;
    randomFillSync(bytes, SEEDS, SEED_BYTES);
    // A multiplier must be odd, or it would lose the highest bits of a key.
    for (let at = SEEDS; at < SEEDS + SEED_BYTES; at += 8) bytes[at] = (bytes[at] as number) | 1;
    this.#imports = imports;
    this.exports.reset(WINDOW_BYTES);
  }

  release(): void {
    this.#imports = undefined;
    if (idle.length < MAX_IDLE && this.views.bytes.length <= MAX_IDLE_BYTES) idle.push(this);
  }
}

function viewsOf({ buffer }: WebAssembly.Memory): Views {
  return {
    bytes: Buffer.from(buffer),
    window: Buffer.from(buffer, WINDOW, WINDOW_BYTES),
    words: new Int32Array(buffer),
  };
}
