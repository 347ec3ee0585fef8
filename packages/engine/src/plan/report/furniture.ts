import { unicodePattern } from '../../values/unicode-pattern.ts';
import { contentOfCell } from '../contents.ts';
import { isBlankCell, partOf } from '../layout.ts';
import type { Body } from './body.ts';
import type { Study, StudyTerms } from './findings.ts';

const LETTER_OR_DIGIT = unicodePattern(String.raw`[\p{L}\p{N}]`);
const PAGE_NUMBER = /^\W*(?:page|seite|p[aá]gina|side|sida|strona|стр\.?|страница):? *(?:\d+ *(?:\S{1,4} *\d*)?)?\W*$/i;

/** Marks the rows that only lay a report out: the headings of its sections, and the titles at its page breaks. */
export function findFurniture(body: Body, study: Study, terms: StudyTerms): void {
  const { roles } = study;
  const titles = new Set(terms.titles.map(outlineOf).filter((outline) => outline !== ''));
  const lone: number[] = [];
  for (const [row, { cells }] of body.rows.entries()) {
    if (roles[row] === 'summary') continue;
    const hasAmount = body.hasAmount(row);
    if (hasAmount && body.columns.keys.every((key) => !/^\W*[psс]/i.test(body.cell(row, key)) && cells[key])) continue;
    const filled = body.filled(row);
    if (filled.length === 0) continue;
    if (isPageNumber(body, row, filled)) roles[row] = 'title';
    else if (hasAmount) continue;
    else if (titles.has(outlineOf(cells)) && (filled.length > 1 || !terms.wantsSections || nearsHeader(body, row))) {
      roles[row] = 'title';
    } else if (isLoneText(body, row, filled)) lone.push(row);
  }
  if (lone.length === 0) return;

  const lastAmount = body.rows.findLastIndex((_, row) => body.hasAmount(row));
  const isNote = (row: number): boolean => terms.complete && row > lastAmount;
  const headings = lone.filter((row) => !isNote(row));
  const areHeadings = terms.wantsSections || headsSections(body, study, headings);
  if (areHeadings) for (const row of headings) roles[row] = 'heading';
  const notes = lone.filter(isNote);
  if (areHeadings || roles[lastAmount] === 'summary' || areFootnotes(body, notes))
    for (const row of notes) roles[row] = 'title';
}

/** A lone word just below the data may be what is left of a row. Footnotes stand apart, and have several words. */
function areFootnotes(body: Body, [first, ...others]: readonly number[]): boolean {
  if (first === undefined) return false;
  const isSentence = (row: number): boolean => /\S\s+\S+\s+\S/.test(body.cell(row, body.filled(row)[0] ?? 0));
  const skipsLine = (body.rows[first]?.line ?? 0) > (body.rows[first - 1]?.line ?? 0) + 1;
  return (skipsLine || body.filled(first - 1).length === 0) && [first, ...others].some(isSentence);
}

const outlineOf = (cells: readonly string[]): string =>
  cells.flatMap((cell, column) => (isBlankCell(cell) ? [] : [`${column} ${partOf(cell, 'all')}`])).join('\n');

/** With sections, a title above the header may be the first heading, so only its place tells a page's title. */
const nearsHeader = (body: Body, row: number): boolean =>
  [1, 2, 3].some((step) => body.filled(row + step).length > 1 && !body.hasAmount(row + step));

/** `Page 2 of 7`, in one cell or several. A row of Mr Page's has more to it, or is not numbered in order. */
function isPageNumber(body: Body, row: number, filled: readonly number[]): boolean {
  const text = filled.map((column) => body.cell(row, column).trim()).join(' ');
  return /\d/.test(text) && PAGE_NUMBER.test(text) && (!body.hasAmount(row) || filled.length !== body.seen.length);
}

/** A day heads a section only where it has no column of its own. */
function isLoneText(body: Body, row: number, [column, other]: readonly number[]): boolean {
  if (column === undefined || other !== undefined || body.columns.amounts.includes(column)) return false;
  const cell = body.cell(row, column);
  return LETTER_OR_DIGIT(cell).test(cell) && (column !== body.columns.date || contentOfCell(cell) === 'text');
}

/** A name with nothing beside it may be a sale that lacks its amount. Headings stand where no sale would. */
function headsSections(body: Body, { roles, runs }: Study, lone: readonly number[]): boolean {
  if (lone.length === 0) return false;
  const data = [...roles.keys()].filter((row) => roles[row] === 'data' && body.hasAmount(row));
  const inOwnColumn = (row: number): boolean => {
    const [column = 0] = body.filled(row);
    return column < (body.filled(data[0] ?? -1)[0] ?? 0) && data.every((other) => body.lacks(other, column));
  };
  if (lone.slice(0, 3).some(inOwnColumn)) return true;

  // A heading is named again in its total, or has the header repeated below it.
  const totals = [...roles.keys()].filter((row) => roles[row] === 'summary').map((row) => body.label(row));
  const isEchoed = (row: number): boolean =>
    totals.some((label) => label.length > 3 && label.includes(body.label(row) || '\0'));
  if (
    lone.every(
      (row) =>
        isEchoed(row) ||
        (body.filled(row + 1).length > 1 && !body.hasAmount(row + 1) && body.filled(row - 1).length === 0),
    )
  )
    return true;

  const starts = new Set([...runs.values()].map(({ figure, parts }) => Math.min(figure.row, parts[0]?.row ?? 0)));
  const opening = lone.filter((row) => starts.has(row + 1) || starts.has(row + 2)).length;
  const opensTable = (lone[0] ?? 0) < (data[0] ?? 0);
  if (opening >= (opensTable ? 1 : 2) && 3 * opening >= lone.length) return true;
  // With no sums to go by: from the top, each is new, and stands for rows that have two more cells than it has.
  const names = new Set(data.flatMap((row) => body.columns.keys.map((key) => body.cell(row, key))));
  const isNew = (row: number): boolean => !names.has(body.cell(row, body.filled(row)[0] ?? 0));
  return opensTable && lone.length > 1 && body.filled(data[0] ?? -1).length > 2 && lone.every(isNew);
}
