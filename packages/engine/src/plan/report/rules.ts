import { hintIn } from '../../values/summary-labels.ts';
import { hasLetter } from '../../values/unicode-pattern.ts';
import { fitsRule, isBlankCell, partOf, type RowRole, type RowRule, type TextTest } from '../layout.ts';
import type { Body } from './body.ts';
import type { Study } from './findings.ts';
import { textMarksOf } from './sums.ts';

const MAX_RULES = 8;
const MAX_BLANKS = 4;
/** The rows at the end of a sample may be sums of rows that it does not reach. */
const TOLERATED = 0.1;

/** Turns the roles of the sampled rows into rules for the rest of the table. */
export const rulesOf = (body: Body, study: Study): RowRule[] => [
  ...furnitureRules(body, study),
  ...sumRules(body, study),
];

const fits = (body: Body, rule: RowRule, row: number): boolean => fitsRule(rule, (column) => body.cell(row, column));

const rowsWith = ({ roles }: Study, role: RowRole): number[] => [...roles.keys()].filter((row) => roles[row] === role);

const dataRows = (body: Body, study: Study): number[] => rowsWith(study, 'data').filter((row) => body.hasAmount(row));

/** Where sums stand above their parts, one that is more than all the rows below it has parts past the sample. */
export function isUnfinished(body: Body, { roles, runs }: Study, row: number): boolean {
  if (![...runs.values()].some(({ figure, parts }) => figure.row < (parts[0]?.row ?? 0))) return false;
  const lastSum = roles.lastIndexOf('summary');
  const below = body.mainFigures.filter((figure) => figure.row > row && roles[figure.row] === 'data');
  const value = body.mainFigures.find((figure) => figure.row === row)?.value ?? 0;
  return row > lastSum || below.every((figure) => figure.row > lastSum || Math.abs(figure.value) < Math.abs(value));
}

/** The few columns that best tell these rows from data: blank in all of them, and in as little data as can be. */
function commonBlanks(body: Body, rows: readonly number[], data: readonly number[]): number[] {
  const blankIn = (list: readonly number[], column: number): number =>
    list.filter((row) => isBlankCell(body.cell(row, column))).length;
  return body.seen
    .filter((column) => blankIn(rows, column) === rows.length)
    .map((column) => ({ column, blanks: blankIn(data, column) }))
    .filter(({ blanks }) => 2 * blanks < data.length)
    .sort(
      (a, b) => a.blanks - b.blanks || Number(b.column === body.columns.date) - Number(a.column === body.columns.date),
    )
    .slice(0, MAX_BLANKS)
    .map(({ column }) => column);
}

function furnitureRules(body: Body, study: Study): RowRule[] {
  const [titles, headings] = [rowsWith(study, 'title'), rowsWith(study, 'heading')];
  if (titles.length + headings.length === 0) return [];
  const data = dataRows(body, study);
  const amounts = body.columns.amounts.slice(0, MAX_BLANKS);
  const blanksOf = (rows: number[]): number[] => [
    ...new Set([
      ...amounts.filter((at) => rows.every((row) => isBlankCell(body.cell(row, at)))),
      ...commonBlanks(body, rows, data),
    ]),
  ];
  const rules = new Map<string, RowRule>();
  for (const row of titles) {
    const column = body.filled(row).find((at) => hasLetter(body.cell(row, at))) ?? body.filled(row)[0] ?? 0;
    const text: TextTest = { column, part: 'all', text: partOf(body.cell(row, column), 'all') };
    const key = JSON.stringify(text);
    if (rules.has(key) || rules.size === MAX_RULES) continue;
    const rule: RowRule = { role: 'title', blank: blanksOf([row]), filled: [], text };
    if (!data.some((other) => fits(body, rule, other))) rules.set(key, rule);
  }
  const columns = new Set(headings.map((row) => body.filled(row)[0] as number));
  const headingRules = [...columns].slice(0, MAX_BLANKS).map((column): RowRule => {
    const rows = headings.filter((row) => body.filled(row)[0] === column);
    return { role: 'heading', blank: blanksOf(rows), filled: [column] };
  });
  return [...rules.values(), ...headingRules];
}

/** The narrowest rules that take in the sums and no data. Later rows that only lack the same cells are suspects. */
function sumRules(body: Body, study: Study): RowRule[] {
  let left = rowsWith(study, 'summary').filter((row) => !body.hasSureLabel(row) && body.hasAmount(row));
  if (left.length === 0) return [];
  const data = dataRows(body, study);
  const filled = body.columns.amounts.slice(0, 1).filter((at) => left.every((row) => !isBlankCell(body.cell(row, at))));
  const isSafe = (rule: RowRule, sums: number): boolean => {
    const others = data.filter((row) => fits(body, rule, row));
    if (others.length > sums + 3) return false;
    return others.filter((row) => !isUnfinished(body, study, row)).length <= (rule.text ? 0 : TOLERATED * sums);
  };

  const rules: RowRule[] = [];
  const suspects = new Map<string, RowRule>();
  for (let tries = 0; left.length > 0 && tries < MAX_RULES; tries++) {
    const [first] = left as [number];
    const own = commonBlanks(body, [first], data);
    const byText = textMarksOf(body, first).map((text) => {
      const rows = left.filter((row) => fits(body, { role: 'summary', blank: [], filled, text }, row));
      return { rows, rule: { role: 'summary', blank: commonBlanks(body, rows, data), filled, text } as RowRule };
    });
    const blankOnly: RowRule = { role: 'summary', blank: own, filled };
    const alike = own.length === 0 ? [] : left.filter((row) => fits(body, blankOnly, row));
    const worded = byText
      .filter(({ rows, rule }) => isTelling(body, rule, rows, alike.length) && isSafe(rule, rows.length))
      .sort((a, b) => b.rows.length - a.rows.length)[0];
    const isBlankSafe = alike.length > 0 && isSafe(blankOnly, alike.length);
    const taken = worded ?? (isBlankSafe ? { rows: alike, rule: blankOnly } : undefined);
    if (taken) rules.push(taken.rule);
    if (worded && isBlankSafe) suspects.set(own.join(), { ...blankOnly, role: 'suspect' });
    left = left.filter((row) => row !== first && !taken?.rows.includes(row));
  }
  return [...rules, ...suspects.values()];
}

/** A text that few of the like rows share is a name, which later sums will not have. */
function isTelling(body: Body, { text }: RowRule, rows: readonly number[], alike: number): boolean {
  if (text?.part === 'indent') return alike === 0 && rows.length > 1;
  const [first = 0] = rows;
  if (rows.length === 1)
    return text?.part !== 'all' && body.hint(first) === 'total' && hintIn(text?.text ?? '') === 'total';
  return 2 * rows.length > alike;
}
