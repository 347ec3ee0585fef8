import { format } from 'fast-csv';

const BYTE_ORDER_MARK = Uint8Array.of(0xef, 0xbb, 0xbf);
export const ROWS_PER_CHUNK = 2048;
/** What fast-csv would quote or drop. */
export const NEEDS_CARE = /[",|\r\n\0]/;

/** Text that a spreadsheet would run as a formula gets the apostrophe that marks it as text. */
export const asText = (text: string): string => (/^[\s\0]*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text);

/** UTF-8 CSV. Cells are written as given, so pass users' text through `asText`. */
export async function* writeCsv(
  header: readonly string[],
  batches: Iterable<Iterable<string[]>> | AsyncIterable<Iterable<string[]>>,
  bom = false,
): AsyncIterable<Uint8Array> {
  if (bom) yield BYTE_ORDER_MARK;
  let rows = [header.map(asText)];
  for await (const batch of batches) {
    for (const row of batch) {
      if (rows.push(row) < ROWS_PER_CHUNK) continue;
      yield await encodeRows(rows);
      rows = [];
    }
  }
  if (rows.length > 0) yield await encodeRows(rows);
}

/** Rows that need no quoting are simply joined: with a million, fast-csv's stream would take a quarter of the job. */
export async function encodeRows(rows: readonly string[][]): Promise<Uint8Array> {
  let text = '';
  for (const row of rows) {
    for (let column = 0; column < row.length; column++) {
      const cell = row[column] as string;
      if (NEEDS_CARE.test(cell)) return formatted(rows);
      text += cell + (column + 1 < row.length ? ',' : '\n');
    }
  }
  return Buffer.from(text);
}

function formatted(rows: readonly string[][]): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const pieces: Buffer[] = [];
    const formatter = format({ includeEndRowDelimiter: true })
      .on('data', (piece: Buffer) => pieces.push(piece))
      .on('end', () => resolve(Buffer.concat(pieces)))
      .on('error', reject);
    for (const row of rows) formatter.write(row);
    formatter.end();
  });
}
