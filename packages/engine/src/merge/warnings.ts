import type { Warning } from '@tallyline/contracts';
import { columnsOf } from '@tallyline/contracts/measures';
import { NOTE_KINDS, type Note, type NoteKind, type Notes } from '../classify/notes.ts';
import type { Tally } from '../classify/tally.ts';
import { decideMarks, type NumberEvidence } from '../evidence/number-evidence.ts';
import { partsOf } from '../groups/group-keys.ts';
import type { Keys } from '../groups/keys.ts';
import { columnLabels } from '../plan/column-labels.ts';
import { type Plan, usesSemicolons } from '../plan/plan.ts';
import type { Query } from '../query/query.ts';
import { distinctCurrencies } from '../values/currencies.ts';
import { counted, figure, listed, ORDER_NAMES, quoted } from '../wording.ts';
import { firstSkipped } from './refusals.ts';
import { similarNames } from './similar-names.ts';

const RECALCULATE = 'Open the workbook in a spreadsheet program, recalculate it and save it.';

const NOTES: Record<NoteKind, (rows: string, note: Note, notes: Notes) => Warning | undefined> = {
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
  missingFormula: (rows, { line }) => ({
    code: 'UNSAVED_FORMULAS',
    message: `Skipped ${rows} whose formula has no saved value, first on line ${line}. ${RECALCULATE}`,
  }),
  // A zero is true if another formula has a value, as the workbook was then calculated.
  zeroFormula: (rows, { line }, { savedFormula }) =>
    savedFormula
      ? undefined
      : {
          code: 'UNSAVED_FORMULAS',
          message: `The formulas of ${rows} all hold 0 and may never have been calculated, first on line ${line}. ${RECALCULATE}`,
        },
  savedFormula: () => undefined,
};

/** Everything that was assumed or left out, gravest first. */
export function warningsOf(plan: Plan, tally: Tally, departments: Keys): Warning[] {
  const noted = NOTE_KINDS.map((kind) => {
    const note = tally.notes[kind];
    return note && NOTES[kind](counted(note.count, 'row'), note, tally.notes);
  });
  return [
    skippedRows(tally),
    ...decimalMarks(plan, tally),
    mixedCurrencies(plan.query, tally.currencies),
    subtotals(departments),
    ...similarNames(plan.options, departments),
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

/** The column is named only where the job reads several. */
function decimalMarks({ options, table }: Plan, { numbers }: Tally): Warning[] {
  if (options.decimal !== undefined) return [];
  const labels = columnLabels(table.names);
  return decideMarks(numbers).flatMap(({ mark, certainty }, input): Warning[] => {
    if (certainty === 'sure') return [];
    const { point, comma, either } = (numbers[input] as NumberEvidence).findings;
    const where = numbers.length > 1 ? ` in ${quoted(labels[table.inputs[input] as number] as string)}` : '';
    if (point.count === 0) {
      const message = `No number${where} shows the decimal mark, so ${quoted(either.example)} was read with a decimal point. Set decimal to "," if that is wrong.`;
      return [{ code: 'DECIMAL_ASSUMED', message }];
    }
    const message =
      `The numbers${where} disagree on the decimal mark: ${figure(point.count)} like ${quoted(point.example)}, ` +
      `${figure(comma.count)} like ${quoted(comma.example)}. "${mark}" was used; set decimal to choose.`;
    return [{ code: 'DECIMAL_MIXED', message }];
  });
}

function dateOrder({ input, options }: Plan, { dates }: Tally): Warning | undefined {
  const { order, certainty, rival } = dates.decide(usesSemicolons(input));
  if (options.dateOrder !== undefined || certainty === 'sure' || certainty === 'unneeded') return undefined;
  const reading = `were read ${ORDER_NAMES[order]}. Set dateOrder to "${rival}" if they are ${ORDER_NAMES[rival]}.`;
  return certainty === 'assumed'
    ? { code: 'DATE_ORDER_ASSUMED', message: `The dates do not show their order, and ${reading}` }
    : { code: 'DATE_ORDER_MIXED', message: `The dates disagree on their order, and ${reading}` };
}

/** Two measures may each have a currency of its own. Only those that meet in one formula are mixed. */
export function mixedCurrencies(query: Query, currencies: readonly Set<string>[]): Warning | undefined {
  const seen = query.formulas
    .map((formula) => (formula.op === 'position' ? [] : columnsOf(formula)))
    .map((inputs) => distinctCurrencies(inputs.flatMap((input) => [...(currencies[input] ?? [])])))
    .find((inFormula) => inFormula.length > 1);
  if (!seen) return undefined;
  return {
    code: 'MIXED_CURRENCIES',
    message: `Amounts in ${listed(seen)} were added up as they stand, not converted.`,
  };
}

/** In most legacy charsets a few pairs of letters happen to be UTF-8; in Western text almost none do. */
function mixedCharsets({ input }: Plan, { charset }: Tally): Warning | undefined {
  const { good, bad } = charset.findings;
  if (input.kind === 'sheet' || bad === 0) return undefined;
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
  if (input.kind === 'sheet' || options.charset || /^(utf-|windows-1252)/.test(input.charset)) return undefined;
  const words = new Set<string>();
  for (const names of [table.names, departments]) {
    for (const name of names) {
      for (const word of name.split(/[ \0]/)) if (/\P{ASCII}/u.test(word)) words.add(word);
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
  const names = new Set<string>();
  for (const key of departments) {
    const [name = ''] = partsOf(key);
    if (STATISTIC.test(name) || (label.test(name) && departments.hasFirstPart(name.replace(label, ''))))
      names.add(name);
  }
  if (names.size === 0) return undefined;
  const message = `Counted as departments, but perhaps worked out from the others: ${listed([...names])}.`;
  return { code: 'POSSIBLE_SUBTOTALS', message };
}
