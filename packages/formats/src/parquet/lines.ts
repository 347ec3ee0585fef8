import { JobError } from '@tallyline/contracts/errors';
import { type Chunks, MAX_RECORD_BYTES } from '@tallyline/csv';
import { ColumnCursor } from './cursor.ts';
import { damagedParquet } from './pages.ts';
import { COLUMN_BYTES, SUFFIX_BYTES } from './wasm/layout.ts';
import { Region, Workspace } from './workspace.ts';

const CHUNK_BYTES = 128 << 10;

type Part = Pick<ColumnCursor, 'indexes' | 'texts'>;

/** Turns columns into lines. Each column words a batch of its cells, and one loop then copies them out row by row. */
export class LineWriter {
  /** One for each column that is read. Open them on a row group before asking for its lines. */
  readonly cursors: ColumnCursor[] = [];
  readonly #workspace = new Workspace();
  readonly #out = new Region(this.#workspace);
  /** The parts of a line: cells, and between them what is too long to be a cell's suffix. */
  readonly #parts: Part[] = [];
  readonly #columns: number;

  /** `fillers` has what a line begins with, and then what follows each cell. */
  constructor([opening = '', ...fillers]: readonly string[]) {
    const workspace = this.#workspace;
    // No line is empty, so a chunk has no more rows than bytes.
    const zeros = workspace.allocate(4 * CHUNK_BYTES);
    const addConstant = (text: string): void => {
      if (text === '') return;
      const [start, bounds] = [new Region(workspace).hold(Buffer.from(text)), workspace.allocate(8)];
      this.#writePair(bounds, start, start + text.length);
      this.#parts.push({ indexes: zeros, texts: { bounds, longest: text.length } });
    };
    addConstant(opening);
    for (const filler of fillers) {
      const cursor = new ColumnCursor(workspace, filler.slice(0, SUFFIX_BYTES));
      this.cursors.push(cursor);
      this.#parts.push(cursor);
      addConstant(filler.slice(SUFFIX_BYTES));
    }
    this.#columns = workspace.allocate(COLUMN_BYTES * this.#parts.length);
  }

  async *lines(rowCount: number): Chunks {
    const { cursors } = this;
    for (let left = rowCount; left > 0; ) {
      const spent = cursors.filter(({ rowsLeft }) => rowsLeft === 0);
      if (spent.length > 0) await Promise.all(spent.map((cursor) => cursor.advance()));
      const { rows, bytes } = this.#gather(Math.min(left, ...cursors.map(({ rowsLeft }) => rowsLeft)));
      left -= rows;
      yield bytes;
    }
    if (cursors.some(({ hasMore }) => hasMore)) throw damagedParquet('a column has more values than rows');
  }

  #gather(mostRows: number): { rows: number; bytes: Uint8Array } {
    const { exports } = this.#workspace;
    let [longestLine, end] = [0, this.#columns];
    for (const { indexes, texts } of this.#parts) {
      if (texts.longest > MAX_RECORD_BYTES) {
        throw new JobError('LIMIT_EXCEEDED', `A value is longer than ${MAX_RECORD_BYTES} bytes.`);
      }
      longestLine += texts.longest;
      this.#writePair(end, indexes, texts.bounds);
      end += COLUMN_BYTES;
    }
    const to = this.#out.reserve(CHUNK_BYTES + longestLine);
    const rows = exports.gather(this.#columns, end, mostRows, to, to + CHUNK_BYTES);
    for (const cursor of this.cursors) cursor.skip(rows);
    return { rows, bytes: this.#workspace.bytes.subarray(to, exports.gatheredEnd.value) };
  }

  #writePair(at: number, first: number, second: number): void {
    this.#workspace.bytes.writeInt32LE(first, at);
    this.#workspace.bytes.writeInt32LE(second, at + 4);
  }
}
