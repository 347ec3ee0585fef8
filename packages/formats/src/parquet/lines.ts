import type { Chunks } from '@tallyline/csv';
import type { ColumnCursor } from './cursor.ts';
import { damagedParquet, decoding } from './pages.ts';
import { TextBuffer } from './text-buffer.ts';

/** Few enough that a batch stays in the processor's cache. */
const BATCH_CELLS = 8192;
const CHUNK_BYTES = 256 << 10;
/** Past this, the texts are thrown away, and dictionaries' entries are worded again as they come. */
const MAX_TEXT_BYTES = 4 << 20;

/** Turns columns into lines. Each column words a batch of its cells, and one loop then copies them out row by row. */
export class LineWriter {
  readonly #texts = new TextBuffer(CHUNK_BYTES);
  readonly #out = new TextBuffer(2 * CHUNK_BYTES);

  /** The lines of one row group, each beginning with `opening`. */
  async *lines(opening: string, cursors: ColumnCursor[], rowCount: number): Chunks {
    const [texts, out] = [this.#texts, this.#out];
    // A line has a span for its opening, which stands first in the texts, and one for each cell.
    const step = 2 * (cursors.length + Number(opening !== ''));
    const batchRows = Math.ceil((2 * BATCH_CELLS) / step);
    const spans = new Int32Array(batchRows * step);
    if (opening !== '') for (let at = 1; at < spans.length; at += step) spans[at] = opening.length;

    for (let left = rowCount; left > 0; ) {
      if (left === rowCount || texts.length > MAX_TEXT_BYTES) {
        texts.length = 0;
        texts.ascii(opening);
        for (const cursor of cursors) cursor.forgetEntries();
      }
      const turning = cursors.filter(({ rowsLeft }) => rowsLeft === 0);
      if (turning.length > 0) await Promise.all(turning.map((cursor) => cursor.turnPage()));
      const rows = Math.min(left, batchRows, ...cursors.map(({ rowsLeft }) => rowsLeft));
      left -= rows;
      for (const [index, cursor] of cursors.entries()) {
        decoding(() => cursor.word(rows, texts, spans, step - 2 * (cursors.length - index), step));
      }
      for (let at = 0; at < rows * step; ) {
        at = out.gather(texts, spans, at, rows * step, CHUNK_BYTES);
        if (out.length < CHUNK_BYTES && left > 0) continue;
        yield out.bytes.subarray(0, out.length);
        out.length = 0;
      }
    }
    if (cursors.some(({ rowsLeft }) => rowsLeft > 0)) throw damagedParquet('a column has more values than rows');
  }
}
