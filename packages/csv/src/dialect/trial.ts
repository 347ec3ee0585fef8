import { decoderFor } from '../charset/decode.ts';
import { RecordLimitError, RecordReader } from '../reader/index.ts';

const MAX_ROWS = 100;
const MAX_TITLES = 1000;
const MAX_HEADER_ROW = 30;
const HEADER_BONUS = 0.3;
const RAGGED = 0.75;
/** A line with no digit may be a note, whose commas say nothing of the table. */
const PROSE_WEIGHT = 0.2;
const TITLE_WEIGHT = 0.2;

/** How a sample reads with one delimiter and quote. */
export interface Trial {
  delimiter: string;
  quote: string;
  /** 0 if no row splits; 1 for an even table of tidy cells, and more if it has a header. */
  score: number;
  wrapped: boolean;
  /** The share of rows with a quoted cell. */
  quotedShare: number;
}

interface Row {
  width: number;
  weight: number;
  tidiness: number;
  likeHeader: boolean;
  wrapped: boolean;
  quoted: boolean;
}

/** A wrong delimiter leaves the right one, and halves of quoted cells, inside what it takes for cells. */
function tidiness(cell: string): number {
  if (cell.startsWith('"') !== cell.endsWith('"') || /"[,;|\t]|[,;|\t]"/.test(cell)) return 0.2;
  if (/[;|\t]/.test(cell)) return 0.3;
  if (!cell.includes(',') || /^[^\d,]{0,5}\d[\d.,' ]*[^\d,]{0,6}$/.test(cell)) return 1;
  return /,(?! )/.test(cell) ? 0.3 : 0.9;
}

function describe(reader: RecordReader, wrapped: boolean): Row | undefined {
  const decode = decoderFor('windows-1252');
  let filled = 0;
  let tidy = 0;
  let worst = 1;
  let likeHeader = true;
  let quoted = false;
  let hasDigit = false;
  for (let index = 0; index < reader.count; index++) {
    const start = reader.starts[index] as number;
    const cell = decode(reader.bytes, start, Math.min(reader.ends[index] as number, start + 200)).trim();
    if (cell === '') continue;
    const value = reader.quoted[index] || /^="[^"]*"$/.test(cell) ? 1 : tidiness(cell);
    filled++;
    hasDigit ||= /\d/.test(cell);
    tidy += value;
    worst = Math.min(worst, value);
    likeHeader &&= value > 0.5 && /[a-z\x80-\uffff]/i.test(cell);
    quoted ||= reader.quoted[index] === true;
  }
  if (filled === 0 && !reader.broken) return undefined;
  const splits = filled > 1 && !reader.broken;
  return {
    width: splits ? reader.count : 1,
    tidiness: splits ? (3 * worst + tidy / filled) / 4 : 0,
    weight: hasDigit ? 1 : PROSE_WEIGHT,
    likeHeader,
    wrapped,
    quoted,
  };
}

function readRows(sample: Uint8Array, final: boolean, delimiter: string, quote: string): Row[] {
  const reader = new RecordReader({ delimiter, quote });
  const rows: Row[] = [];
  try {
    for (let at = 0, titles = 0; at < sample.length && rows.length - titles < MAX_ROWS; ) {
      const next = reader.read(sample, at, sample.length, final);
      // The row that the sample cuts off counts only when it is all there is to go by.
      if (next < 0 && rows.some(({ width }) => width > 1)) break;
      at = next < 0 ? reader.read(sample, at, sample.length, true) : next;
      const single = reader.count === 1;
      reader.unwrap(2);
      const row = describe(reader, single && reader.count > 1);
      if (row?.width === 1 && titles === rows.length && titles < MAX_TITLES) titles++;
      if (row) rows.push(row);
    }
  } catch (error) {
    // A row past the limits ends the trial. Reading the file proper reports it, if this dialect is chosen.
    if (!(error instanceof RecordLimitError)) throw error;
  }
  return rows;
}

function commonestWidth(rows: Row[]): number {
  const counts = new Map<number, number>();
  for (const { width } of rows) if (width > 1) counts.set(width, (counts.get(width) ?? 0) + 1);
  return [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || b - a)[0]?.[0] ?? 0;
}

export function tryDialect(sample: Uint8Array, final: boolean, delimiter: string, quote: string): Trial {
  const all = readRows(sample, final, delimiter, quote);
  const width = commonestWidth(all);
  if (width === 0) return { delimiter, quote, score: 0, wrapped: false, quotedShare: 0 };

  // Lines above the first that splits are titles, and count against the dialect only a little.
  const rows = all.slice(all.findIndex((row) => row.width > 1));
  const weight = rows.reduce((sum, row) => sum + row.weight, 0);
  const mean = (value: (row: Row) => number): number =>
    rows.reduce((sum, row) => sum + row.weight * value(row), 0) / weight;
  const evenness = mean((row) => row.tidiness * (row.width === width ? 1 : RAGGED));
  const aboveData = all.length === 1 ? rows : rows.slice(0, Math.min(MAX_HEADER_ROW, rows.length - 1));
  const hasHeader = aboveData.some((row) => row.likeHeader && row.width >= Math.max(2, width - 1));
  // A header that nothing below matches is a title, so the bonus goes by the share of rows that split.
  const bonus = hasHeader ? HEADER_BONUS * mean((row) => Number(row.width > 1)) : 0;
  return {
    delimiter,
    quote,
    score: (evenness + bonus) * (rows.length / all.length) ** TITLE_WEIGHT,
    wrapped: rows.some((row) => row.wrapped && row.width === width),
    quotedShare: mean((row) => Number(row.quoted)),
  };
}
