// Text set out with spaces, as reports, SQL shells and fixed-width exports are. Its columns are found in a sample, and
// each line is then rewritten as a record with one space for a delimiter, so that the usual reader takes it from there.
import { isUtf8 } from 'node:buffer';
import type { Chunks } from '../chunks.ts';
import { CR, LF, MAX_RECORD_BYTES } from '../reader/index.ts';
import { DELIMITERS } from './sniff.ts';

/** Where a column lies in a line, in characters. */
export interface Span {
  start: number;
  end: number;
}

/** Words with no more than one space between them. */
interface Phrase extends Span {
  text: string;
}

export const SPACED_DIALECT = { delimiter: ' ', quote: '"', wrapped: false };

const MAX_LINES = 500;
const MAX_WIDTH = 2000;
const BOM = '\ufeff';
const PHRASE = /[^ \f]+(?: [^ \f]+)*/g;
/** A line that is only drawn, such as the one under a header. */
const RULER = /^[ \f]*[-=_]{2}[-=_ \f]*$/;
/** A comma inside a number, or between the words of a name, parts no cells. */
const DELIMITER = /[\t;|]|(?<!\d),(?! \p{L})|,(?!\d| \p{L})/u;

const phrasesOf = (line: string, pattern = PHRASE): Phrase[] =>
  Array.from(line.matchAll(pattern), ({ 0: text, index }) => ({ text, start: index, end: index + text.length }));
const overlaps = (a: Span, b: Span): boolean => a.start < b.end && b.start < a.end;

/** Any charset that is read as it stands is UTF-8 or has one byte to a character, and either way the bytes are kept. */
function decodeLine(latin1: string): { line: string; encoding: 'utf8' | 'latin1' } {
  const bytes = /[\x80-\xff]/.test(latin1) ? Buffer.from(latin1, 'latin1') : undefined;
  return bytes && isUtf8(bytes) ? { line: bytes.toString(), encoding: 'utf8' } : { line: latin1, encoding: 'latin1' };
}

/** The columns of a sample in which no delimiter parts the cells, but gaps of two spaces or more do. */
export function sniffSpans(sample: Uint8Array, final: boolean): Span[] | undefined {
  const text = Buffer.from(sample.buffer, sample.byteOffset, sample.length).toString('latin1');
  if (!/\S {2,}\S|-- -/.test(text)) return undefined;
  const whole = text.split(/[\r\n]+/, MAX_LINES).slice(0, final ? undefined : -1);
  const lines = whole.map((each) => decodeLine(each).line.replace(BOM, '')).filter((line) => line.trim() !== '');
  const withFigures = lines.filter((line) => /\d/.test(line));
  if (2 * withFigures.filter((line) => DELIMITER.test(line)).length >= withFigures.length) return undefined;
  if (lines.some((line, index) => line.length > MAX_WIDTH || isDelimitedHeader(line, lines[index + 1])))
    return undefined;

  const rows = withFigures
    .map((line) => ({ line, phrases: phrasesOf(line) }))
    .filter(({ phrases }) => phrases.length > 1);
  const spans = ruledSpans(lines) ?? (2 * rows.length >= withFigures.length ? alignedSpans(lines, rows) : undefined);
  return spans?.map(({ start, end }) => ({ start, end }));
}

function isDelimitedHeader(line: string, below = ''): boolean {
  const splitsAlike = (by: string): boolean => line.includes(by) && line.split(by).length === below.split(by).length;
  return !/\d|\S {2,}\S/.test(line) && /\d/.test(below) && DELIMITERS.some(splitsAlike);
}

/** A ruler with a stroke for each column, under a header that has a word over each stroke. */
function ruledSpans(lines: string[]): Span[] | undefined {
  for (const [index, line] of lines.entries()) {
    const strokes = RULER.test(line) ? phrasesOf(line, /\S+/g) : [];
    const above = lines[index - 1] ?? '';
    const isHeader = !RULER.test(above) && strokes.every(({ start, end }) => /\p{L}/u.test(above.slice(start, end)));
    if (
      strokes.length > 1 &&
      isHeader &&
      above.trimEnd().length <= line.trimEnd().length &&
      !above.slice(0, strokes[0]?.start).trim()
    )
      return strokes;
  }
  return undefined;
}

/** Starts from a row with the commonest number of cells, and lets the other rows and then the header widen it. */
function alignedSpans(lines: string[], rows: { line: string; phrases: Phrase[] }[]): Span[] | undefined {
  const counts = new Map<number, number>();
  for (const { phrases } of rows) counts.set(phrases.length, (counts.get(phrases.length) ?? 0) + 1);
  const [width = 0] = [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || b - a)[0] ?? [];
  const usual = rows.filter(({ phrases }) => phrases.length === width);
  const seed = usual[usual.length >> 1];
  if (!seed) return undefined;

  const isWords = (line: string): boolean =>
    /\p{L}/u.test(line) && phrasesOf(line).every(({ text }) => /\p{L}|^(#|%|(19|20)\d\d)$/u.test(text));
  const above = lines
    .slice(0, lines.indexOf(seed.line))
    .filter(isWords)
    .map((line) => phrasesOf(line));
  const header = above.reduce(
    (widest, phrases) => (phrases.length >= Math.max(2, widest.length) ? phrases : widest),
    [],
  );

  // Columns that are one space apart in every row show only by their names, which begin or end where they do.
  const isGap = (at: number): boolean => usual.every(({ line }) => (line[at] ?? ' ') === ' ');
  const cuts = header
    .slice(1)
    .flatMap((name, index) => [name.start - 1, (header[index] as Span).end].find(isGap) ?? []);
  const cut = (spans: Span[]): Span[] =>
    cuts.reduce(
      (parts, at) =>
        parts.flatMap((part) =>
          part.start < at && at < part.end
            ? [
                { start: part.start, end: at },
                { start: at + 1, end: part.end },
              ]
            : [part],
        ),
      spans,
    );

  // Only the header may show a column that is blank in the usual rows, so it goes first.
  let spans = widened(cut(seed.phrases), header, true);
  for (const { phrases } of rows) spans = widened(spans, cut(phrases), header.length === 0 && phrases.length > width);
  return spans;
}

/** `spans`, grown to hold `phrases`. A phrase that would join two is passed over, and one that meets none may be added. */
function widened(spans: Span[], phrases: Span[], mayAdd: boolean): Span[] {
  const grown = spans.map(({ start, end }) => ({ start, end }));
  const isPaired = phrases.length === spans.length;
  for (const phrase of phrases) {
    const [met, second] = grown.filter((span) => overlaps(span, phrase));
    if (met && !second)
      Object.assign(met, { start: Math.min(met.start, phrase.start), end: Math.max(met.end, phrase.end) });
    if (!met && mayAdd && !isPaired) grown.push({ start: phrase.start, end: phrase.end });
  }
  return grown.sort((a, b) => a.start - b.start);
}

/** A line's cells. One that does not keep to the columns, such as a title, is a single cell: no word is ever cut. */
export function cellsOf(line: string, spans: Span[]): string[] {
  if (RULER.test(line)) return [];
  const phrases = phrasesOf(line);
  // This holds for rows that a long name has pushed aside, and for scripts whose characters are not all one width.
  if (phrases.length === spans.length) return phrases.map(({ text }) => text);

  const cells = spans.map(() => '');
  let [column, previous] = [0, { column: -1, end: 0 }];
  for (const word of phrasesOf(line, /[^ \f]+/g)) {
    const distance = (index: number): number => {
      const span = spans[index];
      return span ? Math.max(0, span.start - word.end + 1, word.start - span.end + 1) : Number.POSITIVE_INFINITY;
    };
    while (
      distance(column + 1) < distance(column) ||
      word.start >= (spans[column + 1]?.end ?? Number.POSITIVE_INFINITY)
    )
      column++;
    const continues = word.start === previous.end + 1 && previous.column >= 0;
    if (continues && distance(column) > 0) column = previous.column;
    const gapCrossed = continues ? (spans[column] as Span).start - (spans[previous.column] as Span).end : 0;
    if (gapCrossed > 1 || (distance(column) === 0 && distance(column + 1) === 0)) return [line.trim()];
    cells[column] += cells[column] ? ` ${word.text}` : word.text;
    previous = { column, end: word.end };
  }
  const filled = cells.filter(Boolean).length;
  // A phrase that runs across columns is prose, unless it is a row so full that only single spaces are left.
  return phrases.length === 1 && filled > 1 && filled < spans.length ? [line.trim()] : cells;
}

function rewriteLine(latin1: string, spans: Span[]): string {
  const { line, encoding } = decodeLine(latin1);
  const quoted = (cell: string): string => (/[ "]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const record = cellsOf(line.replace(BOM, ''), spans).map(quoted).join(' ');
  // Two line ends must not meet where a line stood, as CR and LF would then be one.
  return encoding === 'utf8' ? Buffer.from(record || ' ').toString('latin1') : record || ' ';
}

/** The same lines in `SPACED_DIALECT`. */
export async function* rewriteSpaced(chunks: Chunks, spans: Span[]): Chunks {
  // A line past the reader's limit is left for it to refuse.
  const rewrite = (text: string): Uint8Array =>
    Buffer.from(
      text.replace(/[^\r\n]+/g, (line) => (line.length > MAX_RECORD_BYTES ? line : rewriteLine(line, spans))),
      'latin1',
    );
  let held = '';
  for await (const chunk of chunks) {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    const whole = Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR)) + 1;
    if (whole > 0 || held.length > MAX_RECORD_BYTES) {
      yield rewrite(held + bytes.toString('latin1', 0, whole));
      held = '';
    }
    held += bytes.toString('latin1', whole);
  }
  if (held) yield rewrite(held);
}
