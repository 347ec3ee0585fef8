import type { Warning } from '@tallyline/contracts';
import type { Keys } from '../groups/keys.ts';
import { type Plan, usesSemicolons } from '../plan/plan.ts';
import type { Note, NoteKind } from '../scan/notes.ts';
import type { Tally } from '../scan/tally.ts';
import { distinctCurrencies } from '../values/currencies.ts';
import { counted, figure, listed, ORDER_NAMES, quoted } from '../wording.ts';
import { firstSkipped } from './refusals.ts';

const NOTES: Record<NoteKind, (rows: string, note: Note) => Warning> = {
  summaryRow: (rows, { line, examples }) => ({
    code: 'SUMMARY_ROWS',
    message: `Left out ${rows} of totals, first on line ${line}: ${listed(examples)}.`,
  }),
  movedHeader: (_, { line }) => ({
    code: 'COLUMNS_MOVED',
    message: `Line ${line} repeats the header with its columns in other places. The rows below were read by the first header.`,
  }),
  splitNumber: (rows, { line, examples }) => ({
    code: 'SPLIT_NUMBERS',
    message: `Counted ${rows} with a cell too many, whose number may be cut at an unquoted comma, first on line ${line}: ${listed(examples)}.`,
  }),
  shortRow: (rows, { line }) => ({
    code: 'SHORT_ROWS',
    message: `Counted ${rows} with fewer cells than the table has columns, first on line ${line}.`,
  }),
  badDate: (rows, { line, examples }) => ({
    code: 'INVALID_DATES',
    message: `Counted ${rows} whose date could not be read, first on line ${line}: ${listed(examples)}.`,
  }),
  serialDate: (rows, { line, examples }) => ({
    code: 'SERIAL_DATES',
    message: `Read the dates of ${rows} as a spreadsheet's days since 1900, first on line ${line}: ${listed(examples)}.`,
  }),
  undatedFiltered: (rows, { line }) => ({
    code: 'UNDATED_ROWS_FILTERED',
    message: `The options from and to left out ${rows} with no valid date, first on line ${line}.`,
  }),
};

/** Everything that was assumed or left out, gravest first. */
export function warningsOf(plan: Plan, tally: Tally, departments: Keys): Warning[] {
  const noted = (Object.keys(NOTES) as NoteKind[]).map((kind) => {
    const note = tally.notes[kind];
    return note && NOTES[kind](counted(note.count, 'row'), note);
  });
  return [
    skippedRows(tally),
    decimalMark(plan, tally),
    currencies(tally),
    subtotals(departments),
    mixedCharsets(plan, tally),
    guessedCharset(plan, departments),
    ...plan.warnings,
    dateOrder(plan, tally),
    ...noted,
  ].filter((warning) => warning !== undefined);
}

function skippedRows({ rows, firstReject }: Tally): Warning | undefined {
  if (firstReject === null) return undefined;
  return { code: 'ROWS_SKIPPED', message: `Skipped ${counted(rows.skipped, 'row')}. ${firstSkipped(firstReject)}` };
}

function decimalMark({ options }: Plan, { numbers }: Tally): Warning | undefined {
  const { mark, footing } = numbers.verdict();
  if (options.decimal !== undefined || footing === 'sure') return undefined;
  const { point, comma, either } = numbers.findings;
  if (point.count === 0) {
    const message = `No number shows the decimal mark, so ${quoted(either.example)} was read with a decimal point. Set decimal to "," if that is wrong.`;
    return { code: 'DECIMAL_ASSUMED', message };
  }
  const message =
    `The numbers disagree on the decimal mark: ${figure(point.count)} like ${quoted(point.example)}, ` +
    `${figure(comma.count)} like ${quoted(comma.example)}. "${mark}" was used; set decimal to choose.`;
  return { code: 'DECIMAL_MIXED', message };
}

function dateOrder({ input, options }: Plan, { dates }: Tally): Warning | undefined {
  const { order, footing, rival } = dates.verdict(usesSemicolons(input));
  if (options.dateOrder !== undefined || footing === 'sure' || footing === 'unneeded') return undefined;
  const reading = `were read ${ORDER_NAMES[order]}. Set dateOrder to "${rival}" if they are ${ORDER_NAMES[rival]}.`;
  return footing === 'assumed'
    ? { code: 'DATE_ORDER_ASSUMED', message: `The dates do not show their order, and ${reading}` }
    : { code: 'DATE_ORDER_MIXED', message: `The dates disagree on their order, and ${reading}` };
}

function currencies(tally: Tally): Warning | undefined {
  const seen = distinctCurrencies([...tally.currencies]);
  if (seen.length < 2) return undefined;
  return {
    code: 'MIXED_CURRENCIES',
    message: `Amounts in ${listed(seen)} were added up as they stand, not converted.`,
  };
}

/** In most legacy charsets a few pairs of letters happen to be UTF-8; in Western text almost none do. */
function mixedCharsets({ input }: Plan, { charset }: Tally): Warning | undefined {
  const { good, bad } = charset.findings;
  if (input.container === 'xlsx' || bad === 0) return undefined;
  if (input.charset !== 'utf-8' && good <= (input.charset === 'windows-1252' ? 0 : bad / 4)) return undefined;
  const message =
    `The file has ${counted(good, 'UTF-8 character')} and ${counted(bad, 'byte')} of another charset. ` +
    `It was read as ${input.charset}; set charset to choose.`;
  return { code: 'CHARSET_MIXED', message };
}

/** From this many words up, a guess is all but always right. */
const WORDS_TO_BE_SURE = 8;

/** Only the names are at stake, and windows-1252 is told reliably from a single word. */
function guessedCharset({ input, options, table }: Plan, departments: Keys): Warning | undefined {
  if (input.container === 'xlsx' || options.charset || /^(utf-|windows-1252)/.test(input.charset)) return undefined;
  const words = new Set<string>();
  for (const names of [table.names, departments]) {
    for (const name of names) {
      for (const word of name.split(' ')) if (/\P{ASCII}/u.test(word)) words.add(word);
      if (words.size >= WORDS_TO_BE_SURE) return undefined;
    }
  }
  if (words.size === 0) return undefined;
  const message = `The charset was guessed to be ${input.charset}, which gives ${listed([...words].sort())}. Set charset if that is wrong.`;
  return { code: 'CHARSET_ASSUMED', message };
}

const STATISTIC = /^(?:average|avg\.?|mean|median|count|min(?:imum)?|max(?:imum)?|mittelwert|durchschnitt|moyenne):?$/i;

/** Without dates, `Toys Total` beside `Toys` may be a subtotal or a name. So may `Average`. */
function subtotals(departments: Keys): Warning | undefined {
  const label = /^(?:sub)?total (?=.)| (?:sub)?total$/i;
  const names: string[] = [];
  for (const name of departments) {
    if (STATISTIC.test(name) || (label.test(name) && departments.includes(name.replace(label, '')))) names.push(name);
  }
  if (names.length === 0) return undefined;
  const message = `Counted as departments, but perhaps worked out from the others: ${listed(names)}.`;
  return { code: 'POSSIBLE_SUBTOTALS', message };
}
