/** What a row of a report is, if its cells alone do not say. A `suspect` is counted, with a warning. */
export type RowRole = 'data' | 'summary' | 'suspect' | 'heading' | 'title';

/** The whole text of a cell, its first or last word, or the spaces before it. */
export type TextPart = 'all' | 'first' | 'last' | 'indent';

export interface TextTest {
  column: number;
  part: TextPart;
  text: string;
}

/** Gives a role to every row that has these cells blank, those filled, and that text. */
export interface RowRule {
  role: RowRole;
  blank: number[];
  filled: number[];
  text?: TextTest;
}

/** A row with a number that may prove to be the total of others. */
export interface PrintedRow {
  /** As `Row.position`. */
  position: number;
  line: number;
  /** The text that best names it. */
  label: string;
  /** Its number in the table's `checked` column as a plain decimal, with its trailing zeros. */
  figure: string | null;
  /** It is already left out as a row of totals. */
  isSummary: boolean;
  /** It has a name under every key. */
  isNamed: boolean;
  isDated: boolean;
}

/** What a plan has learned of a report. A row's mark decides its role, else the first rule it fits, else its label. */
export interface Layout {
  /** The roles of single rows, by position. */
  marks: Record<number, RowRole>;
  rules: RowRule[];
  /** The position at which the table ends, if other rows follow it. */
  end: number | null;
  /** The `#section` of the rows above the first heading. */
  firstSection: string;
  /** The table's first rows with a number, as a grand total may stand on top. None in a short table with no totals. */
  head: PrintedRow[];
  /** Null if the sample held all of the table's rows. */
  unsampled: Unsampled | null;
}

/** What the rows past the sample are held against. */
export interface Unsampled {
  /** The size of the greatest amount among the sampled data. */
  largest: number;
  /** Every sampled row of data has a date, so one without stands out. */
  isAllDated: boolean;
  /** `review` has marked those that proved to be totals, which it does only once. */
  areChecked: boolean;
}

/** Whether a scan must keep its last rows, as a total may be among them. */
export const needsTail = ({ head, unsampled }: Layout): boolean => head.length > 0 || unsampled !== null;

const MAX_LENGTH = 200;
/** In scripts without spaces, one character stands for a word. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;
const WORD = String.raw`[${UNSPACED}]|[^\s${UNSPACED}]+`;
const FIRST_WORD = new RegExp(`^(?:${WORD})`, 'u');
const LAST_WORD = new RegExp(`(?:${WORD})$`, 'u');

/** In lower case, and with `0` for each number, so that `Page 1` and `Page 12` are alike. */
const comparable = (text: string): string => text.toLowerCase().replaceAll('ς', 'σ').replace(/\d+/g, '0');

export function partOf(cell: string, part: TextPart): string {
  if (part === 'indent') return String(cell.length - cell.trimStart().length);
  const trimmed = cell.trim();
  const piece = part === 'last' ? trimmed.slice(-MAX_LENGTH) : trimmed.slice(0, MAX_LENGTH);
  const text = comparable(piece);
  return part === 'all' ? text : ((part === 'first' ? FIRST_WORD : LAST_WORD).exec(text)?.[0] ?? '');
}

export const isBlankCell = (cell: string | undefined): boolean => cell === undefined || cell.trim() === '';

export const passesTest = (cell: string, { part, text }: TextTest): boolean =>
  !isBlankCell(cell) && partOf(cell, part) === text;

/** False only if no cell that begins with this piece, or for a last word ends with it, passes the test. */
export function mayPassTest(piece: string, { part, text }: TextTest): boolean {
  if (part === 'indent') return true;
  const known = comparable(piece.trim());
  return part === 'last'
    ? text.endsWith(known) || known.endsWith(text)
    : text.startsWith(known) || (part === 'first' && known.startsWith(text));
}

export function fitsRule({ blank, filled, text }: RowRule, cellAt: (column: number) => string): boolean {
  return (
    blank.every((column) => isBlankCell(cellAt(column))) &&
    !filled.some((column) => isBlankCell(cellAt(column))) &&
    (text === undefined || passesTest(cellAt(text.column), text))
  );
}
