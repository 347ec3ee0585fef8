import { CR, findLineEnd, LF, MAX_RECORD_BYTES, type Source } from '@tallyline/csv';
import type { CharsetEvidence, Utf8Counts } from '../evidence/charset-evidence.ts';
import type { Plan, TextInput } from '../plan/plan.ts';
import { report, type Watch } from '../request.ts';
import type { ByteRange } from './ranges.ts';
import type { RowHandler } from './row.ts';
import { isSeekable, readOnFrom, unpackedText } from './text-bytes.ts';
import { TextRow } from './text-row.ts';

/** Small enough to stay in the processor's cache until it is read, and large enough that reads are few. */
const PIECE_BYTES = 256 << 10;
const ENOUGH_FOR_A_RECORD = MAX_RECORD_BYTES + 2;
export const WINDOW_BYTES = ENOUGH_FOR_A_RECORD + PIECE_BYTES;

/** The length of text that a range of Parquet will give is not known, so each has its share of these positions. */
const POSITIONS = 2 ** 50;

/** Where a walk went. */
export interface Extent {
  /** Where its first row began, and where the row after its last would begin. */
  begin: number;
  end: number;
  lines: number;
}

/** A faster way through the rows that it is sure of. It owns the window, so that it can read it in place. */
export interface FastPath {
  /** May be a new view of the same bytes after each `run`. */
  readonly window: Uint8Array;
  /**
   * Takes rows from `at` that end before `stop`, and returns where the first that it leaves begins. The row at `at` is
   * on `line`, and the window begins at `offset` in the text.
   */
  run(at: number, stop: number, available: number, line: number, offset: number): number;
  /** The line ends in the rows that the last `run` took, even if it threw. */
  readonly lines: number;
  /** False if those rows may have a byte past ASCII. */
  readonly wasAscii: boolean;
  /** For a part of the window. */
  countUtf8(start: number, end: number): Utf8Counts;
}

export interface Walker {
  take: RowHandler;
  fastPath?: FastPath | undefined;
  charset?: CharsetEvidence | undefined;
}

/**
 * Walks the rows of a range through a window that always has room for a whole record.
 * A range's first row is taken to begin on its first new line; `review` finds out whether that was so.
 */
export class TextWalk {
  /** Until a first row is found, `begin` and `end` are -1. */
  readonly extent: Extent = { begin: -1, end: -1, lines: 0 };

  readonly #plan: Plan;
  readonly #input: TextInput;
  readonly #walker: Walker;
  readonly #row: TextRow;
  readonly #holder: { readonly window: Uint8Array };
  /** Where in the text the window begins, how much of it is filled, and how much is worth another try. */
  #offset = 0;
  #filled = 0;
  #wanted = 1;

  constructor(plan: Plan, input: TextInput, walker: Walker) {
    this.#plan = plan;
    this.#input = input;
    this.#walker = walker;
    this.#row = new TextRow(input, plan.table);
    this.#holder = walker.fastPath ?? { window: Buffer.allocUnsafeSlow(WINDOW_BYTES) };
  }

  /** Pauses after each piece of the text. */
  async *walk(source: Source, range: ByteRange, watch: Watch): AsyncIterable<void> {
    const { firstByte } = this.#plan.table;
    const seekable = isSeekable(this.#plan);
    const stop = seekable ? range.end : Number.POSITIVE_INFINITY;
    if (range.start <= firstByte || !seekable) this.extent.begin = this.extent.end = firstByte;
    this.#offset = Math.max(
      firstByte,
      seekable ? range.start - 1 : Math.floor((range.start / source.size) * POSITIONS) || 0,
    );

    let stored = 0;
    const onProgress = (bytes: number): void => {
      stored = bytes;
    };
    const room = (): Uint8Array => this.#holder.window.subarray(this.#filled, this.#filled + PIECE_BYTES);
    const chunks = seekable
      ? readOnFrom(source, this.#offset, range.end, room)
      : unpackedText(this.#plan, this.#input, source, range, onProgress);
    let toPass = seekable ? 0 : firstByte;

    for await (const chunk of chunks) {
      for (let at = Math.min(toPass, chunk.length); at < chunk.length; at += PIECE_BYTES) {
        const piece = chunk.subarray(at, at + PIECE_BYTES);
        const { window } = this.#holder;
        if (piece.buffer !== window.buffer) window.set(piece, this.#filled);
        this.#filled += piece.length;
        if (this.#filled >= this.#wanted && this.#advance(stop, false)) return;
        report(watch, seekable ? Math.max(0, Math.min(this.#offset, range.end) - range.start) : stored);
        yield;
      }
      toPass = Math.max(0, toPass - chunk.length);
    }
    this.#advance(stop, true);
    // Groups of rows need no search for their first row, so their ranges meet as they were cut.
    if (this.#input.records) Object.assign(this.extent, { begin: range.start, end: range.end });
  }

  /** Takes what it can from the window and moves the rest to its front. Returns whether the range is done. */
  #advance(stop: number, final: boolean): boolean {
    const used = this.extent.begin < 0 ? this.#findBegin(final) : 0;
    const rest =
      this.extent.begin < 0 ? used : this.#takeRows(used, Math.min(stop - this.#offset, this.#filled), final);
    this.#holder.window.copyWithin(0, rest, this.#filled);
    this.#offset += rest;
    this.#filled -= rest;
    // Waiting for twice as much keeps a long record from being read again for every small chunk.
    this.#wanted = Math.min(2 * this.#filled, ENOUGH_FOR_A_RECORD);
    if (this.extent.begin >= 0) this.extent.end = this.#offset;
    // A line this long fails the range in which it begins.
    return this.#offset >= (this.extent.begin < 0 ? stop + ENOUGH_FOR_A_RECORD : stop);
  }

  /** Returns how many bytes can be passed over. */
  #findBegin(final: boolean): number {
    const { window } = this.#holder;
    const lineEnd = findLineEnd(window, 0, this.#filled);
    if (!final && lineEnd + 1 >= this.#filled) return lineEnd;
    const length = window[lineEnd] === CR && window[lineEnd + 1] === LF ? 2 : 1;
    const first = Math.min(lineEnd + length, this.#filled);
    this.extent.begin = this.#offset + first;
    return first;
  }

  #takeRows(start: number, stop: number, final: boolean): number {
    const { take, fastPath, charset } = this.#walker;
    let at = start;
    let isKnownAscii = true;
    while (at < stop) {
      if (fastPath) {
        try {
          at = fastPath.run(at, stop, this.#filled, this.extent.lines, this.#offset);
        } finally {
          this.extent.lines += fastPath.lines;
        }
        isKnownAscii &&= fastPath.wasAscii;
        if (at >= stop) break;
      }
      const next = this.#row.read(this.#holder.window, at, this.#filled, final);
      if (next < 0) break;
      this.#row.position = this.#offset + at;
      take(this.#row, this.extent.lines);
      this.extent.lines += this.#row.lines;
      isKnownAscii = false;
      at = next;
    }
    if (!isKnownAscii)
      charset?.add(this.#holder.window.subarray(start, at), fastPath && (() => fastPath.countUtf8(start, at)));
    return at;
  }
}
