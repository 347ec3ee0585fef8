// A merged cell is stored in its first row only, and the list of merged cells comes after a sheet's last row. So the
// list takes a pass of its own, which is put off until a row has an empty cell under a filled one.
import { JobError } from '@tallyline/contracts/errors';
import { type Chunks, detectUtf16, streamDecoder, withHead } from '@tallyline/csv';
import { MergedCells } from '../sheets/rows.ts';
import { columnOf } from '../sheets/values.ts';
import type { SheetRow } from '../sheets/workbook.ts';

/** A merged cell of more than one row. Only its first column is of interest. */
export interface MergedRange {
  column: number;
  top: number;
  bottom: number;
}

const MAX_RANGES = 1 << 21;
const MAX_TAG_LENGTH = 200;
const MERGE_CELL = /<(?:\w{1,40}:)?mergeCell\s+ref\s*=\s*["']([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)["']/g;

/** Searches a sheet's XML without parsing it. The range that begins lowest comes first. */
export async function readMergedRanges(xml: Chunks): Promise<MergedRange[]> {
  const ranges: MergedRange[] = [];
  let decode: ReturnType<typeof streamDecoder> | undefined;
  let held = '';
  let isFirst = true;
  for await (const chunk of withHead(xml, 2)) {
    const utf16 = isFirst && detectUtf16(chunk.subarray(0, 2));
    isFirst = false;
    if (utf16) decode = streamDecoder(utf16);
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    // Nearly all of a sheet is its rows. Of a chunk with no list in it, only the ends can hold part of one.
    const isRows = !decode && bytes.length > 2 * MAX_TAG_LENGTH && !bytes.includes('geCell');
    const ends = (): string =>
      bytes.toString('latin1', 0, MAX_TAG_LENGTH) + bytes.toString('latin1', bytes.length - MAX_TAG_LENGTH);
    const text = held + (isRows ? ends() : (decode?.(chunk) ?? bytes.toString('latin1')));
    let done = Math.max(0, text.length - MAX_TAG_LENGTH);
    for (const match of text.includes('mergeCell') ? text.matchAll(MERGE_CELL) : []) {
      const [top, bottom] = [Number(match[2]), Number(match[3])];
      if (bottom > top) ranges.push({ column: columnOf(match[1]) as number, top, bottom });
      done = Math.max(done, match.index + match[0].length);
    }
    held = text.slice(done);
    if (ranges.length > MAX_RANGES) {
      throw new JobError('LIMIT_EXCEEDED', `The sheet has over ${MAX_RANGES} merged cells. Save it as CSV.`);
    }
  }
  return ranges.sort((a, b) => b.top - a.top);
}

/** Gives the rows their `merged`. */
export async function* withMergedCells(
  batches: AsyncIterable<SheetRow[]>,
  readRanges: () => Promise<MergedRange[]>,
): AsyncIterable<SheetRow[]> {
  let ahead: MergedRange[] | undefined;
  let above: SheetRow | undefined;
  const merged = new MergedCells();

  for await (const batch of batches) {
    for (const row of batch) {
      if (!ahead && above?.cells.some((cell, column) => cell !== '' && !row.cells[column])) ahead = await readRanges();
      for (let next = ahead?.at(-1); next && next.top < row.line; next = ahead?.at(-1)) {
        if (next.top === above?.line) {
          above.readCell?.(next.column);
          merged.add(above, next.column, next.bottom);
        }
        ahead?.pop();
      }
      above = row;
      merged.apply(row);
    }
    yield batch;
  }
}
