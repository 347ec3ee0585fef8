/** The editable table: rows of department, date and sales, as typed. The service reads the numbers and dates. */
export type DraftRow = readonly [department: string, date: string, sales: string];

export interface Cell {
  row: number;
  column: number;
}

export const BLANK_ROW: DraftRow = ['', '', ''];

export const isBlank = (cells: readonly string[]): boolean => cells.every((cell) => cell.trim() === '');

/** Spreadsheets copy cells with tabs between, and quote only those that hold a line break, tab or quote. */
export function parseClipboard(text: string): string[][] {
  const rows: string[][] = [[]];
  for (const [, quoted, plain = '', end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n?|\n|$)/g)) {
    rows.at(-1)?.push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, ' ').trim());
    if (end === '') break;
    if (end !== '\t') rows.push([]);
  }
  return rows.filter((cells) => !isBlank(cells));
}

const HEADINGS = [/department|dept|category/i, /date|day/i, /sales|amount|revenue|total/i];

/** For each of the table's columns, the pasted column that is headed so, if the first row is a header. */
function headedColumns(first: readonly string[]): number[] | undefined {
  const found = HEADINGS.map((heading) => first.findIndex((cell) => heading.test(cell)));
  const [department = -1, , sales = -1] = found;
  const distinct = department >= 0 && sales >= 0 && new Set(found).size === found.length;
  // Of two columns that could be the sales, neither may be picked in silence.
  const single = HEADINGS.every((heading) => first.filter((cell) => heading.test(cell)).length <= 1);
  return distinct && single && !first.some((cell) => /^\W*\d[\d\W]*$/.test(cell)) ? found : undefined;
}

const looksLikeDate = (cell = ''): boolean => /^\d{4}-\d\d?-\d|^\d\d?([/.-])\w\w?\w?\1\d\d(\d\d)?$/.test(cell);

/** Lays copied cells over the draft, from `at` down. Undefined if they are too wide to fit. */
export function paste(draft: readonly DraftRow[], at: Cell, copied: readonly string[][]): DraftRow[] | undefined {
  const width = copied.reduce((most, cells) => Math.max(most, cells.length), 0);
  const headed = headedColumns(copied[0] ?? []);
  if (!headed && at.column + width > BLANK_ROW.length) return undefined;
  const dateless = at.column === 0 && width === 2 && !copied.some((cells) => looksLikeDate(cells[1]));
  const sources = headed ?? (dateless ? [0, -1, 1] : BLANK_ROW.map((_, column) => column - at.column));

  const rows = [...draft];
  for (const [index, cells] of copied.slice(headed ? 1 : 0).entries()) {
    const before = rows[at.row + index] ?? BLANK_ROW;
    const cell = (column: 0 | 1 | 2): string => cells[sources[column] ?? -1] ?? before[column];
    rows[at.row + index] = [cell(0), cell(1), cell(2)];
  }
  return rows;
}

/** The first cell that must be filled in before the draft can be added up. */
export function firstGap(draft: readonly DraftRow[]): Cell | undefined {
  if (draft.every(isBlank)) return { row: 0, column: 0 };
  const row = draft.findIndex((cells) => !isBlank(cells) && !(cells[0].trim() && cells[2].trim()));
  return row < 0 ? undefined : { row, column: draft[row]?.[0].trim() ? 2 : 0 };
}
