import type { Choice, Counts, Warning } from '@tallyline/contracts';
import { NOTE_KINDS, type Note, type NoteKind, type Notes } from '../classify/notes.ts';
import type { Tally } from '../classify/tally.ts';
import { decideMarks, type NumberEvidence } from '../evidence/number-evidence.ts';
import type { GroupTable } from '../groups/group-table.ts';
import type { Keys } from '../groups/keys.ts';
import { columnLabels } from '../plan/column-labels.ts';
import { type Plan, usesSemicolons } from '../plan/plan.ts';
import { counted, figure, listed, ORDER_NAMES, quoted } from '../wording.ts';
import { mixedInFile, signColumn } from './meaning-warnings.ts';
import { possibleSubtotals } from './possible-subtotals.ts';
import { firstSkipped, placeOf } from './refusals.ts';
import { similarNames } from './similar-names.ts';
import { totalMismatch } from './stated-total.ts';

const RECALCULATE = 'Open the workbook in a spreadsheet program, recalculate it and save it.';

const NOTES: Record<
  Exclude<NoteKind, 'suspectRow'>,
  (rows: string, note: Note, notes: Notes) => Warning | undefined
> = {
  summaryRow: (rows, { line, examples }) => ({
    code: 'SUMMARY_ROWS',
    message: `Left out ${rows} of totals, first on line ${line}: ${listed(examples)}.`,
    choices: [{ option: 'summaryRows', candidates: ['auto', 'count'] }],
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
export function warningsOf(plan: Plan, tally: Tally, departments: GroupTable, counts: Counts): Warning[] {
  const date = columnLabels(plan.table.names)[plan.table.date ?? -1];
  const noted = NOTE_KINDS.map((kind) => {
    const note = tally.notes[kind];
    if (!note || kind === 'suspectRow') return undefined;
    const warning = NOTES[kind](counted(note.count, 'row'), note, tally.notes);
    return warning && { ...warning, line: note.line, column: /date/i.test(kind) ? date : undefined };
  });
  return [
    totalMismatch(plan, counts),
    skippedRows(tally),
    noRows(plan, tally),
    ...decimalMarks(plan, tally),
    mixedInFile(plan, tally),
    signColumn(plan, tally),
    possibleSubtotals(plan, tally, departments),
    ...similarNames(plan.options, departments.keys),
    mixedCharsets(plan, tally),
    guessedCharset(plan, departments.keys),
    ...plan.warnings,
    dateOrder(plan, tally),
    ...noted,
  ].flatMap((warning) => (warning ? [withoutGaps(warning)] : []));
}

const withoutGaps = ({ code, message, choices, line, column }: Warning): Warning => ({
  code,
  message,
  ...(choices?.length && { choices }),
  ...(line && { line }),
  ...(column && { column }),
});

function skippedRows({ rows, firstReject }: Tally): Warning | undefined {
  if (firstReject === null) return undefined;
  const message = `Skipped ${counted(rows.skipped, 'row')}. ${firstSkipped(firstReject)}`;
  const choices = [{ option: 'maxSkipped', candidates: [String(rows.skipped)] }];
  if (firstReject.reason === 'no name') choices.unshift({ option: 'blankNames', candidates: ['keep', 'fill'] });
  return { code: 'ROWS_SKIPPED', message, choices, ...placeOf(firstReject) };
}

function noRows({ table }: Plan, { rows }: Tally): Warning | undefined {
  if (rows.counted > 0) return undefined;
  if (rows.filtered > 0)
    return { code: 'NO_ROWS', message: `No row was counted: the options left out ${counted(rows.filtered, 'row')}.` };
  // A header with digits in it, and nothing below, may be a whole file on one line.
  const isOneLine = rows.ignored === 0 && table.names.some((name) => /\d/.test(name));
  const advice = isOneLine
    ? ' If its line ends were lost, as `curl -d` loses them, send it with `curl --data-binary`.'
    : '';
  return { code: 'NO_ROWS', message: `No row was counted: the file has no data below its header.${advice}` };
}

/** The column is named only where the job reads several. */
function decimalMarks({ options, table }: Plan, { numbers }: Tally): Warning[] {
  if (options.decimal !== undefined) return [];
  const labels = columnLabels(table.names);
  return decideMarks(numbers).flatMap(({ mark, certainty }, input): Warning[] => {
    if (certainty === 'sure') return [];
    const { point, comma, either } = (numbers[input] as NumberEvidence).findings;
    const column = labels[table.inputs[input] as number] as string;
    const where = numbers.length > 1 ? ` in ${quoted(column)}` : '';
    const doubt = { column, choices: [{ option: 'decimal', candidates: [mark, mark === '.' ? ',' : '.'] }] };
    if (certainty === 'stray') {
      const stray = point.count > 0 ? point : comma;
      const message =
        `Only ${counted(stray.count, 'number')}${where} like ${quoted(stray.example)} shows a decimal mark, against ` +
        `${figure(either.count)} like ${quoted(either.example)} that may be thousands. "${mark}" was used; set decimal to choose.`;
      return [{ code: 'DECIMAL_MIXED', message, ...doubt }];
    }
    if (point.count === 0) {
      const message = `No number${where} shows the decimal mark, so ${quoted(either.example)} was read with a decimal point. Set decimal to "," if that is wrong.`;
      return [{ code: 'DECIMAL_ASSUMED', message, ...doubt }];
    }
    const message =
      `The numbers${where} disagree on the decimal mark: ${figure(point.count)} like ${quoted(point.example)}, ` +
      `${figure(comma.count)} like ${quoted(comma.example)}. "${mark}" was used; set decimal to choose.`;
    return [{ code: 'DECIMAL_MIXED', message, ...doubt }];
  });
}

function dateOrder({ input, options, table }: Plan, { dates }: Tally): Warning | undefined {
  const { order, certainty, rival } = dates.decide(usesSemicolons(input));
  if (options.dateOrder !== undefined || certainty === 'sure' || certainty === 'unneeded') return undefined;
  const reading = `were read ${ORDER_NAMES[order]}. Set dateOrder to "${rival}" if they are ${ORDER_NAMES[rival]}.`;
  const doubt = {
    column: columnLabels(table.names)[table.date ?? -1],
    choices: [{ option: 'dateOrder', candidates: [order, rival] }],
  };
  return certainty === 'assumed'
    ? { code: 'DATE_ORDER_ASSUMED', message: `The dates do not show their order, and ${reading}`, ...doubt }
    : { code: 'DATE_ORDER_MIXED', message: `The dates disagree on their order, and ${reading}`, ...doubt };
}

const charsetChoices = (used: string): Choice[] => [
  { option: 'charset', candidates: [...new Set([used, 'utf-8', 'windows-1252'])] },
];

/** In most legacy charsets a few pairs of letters happen to be UTF-8; in Western text almost none do. */
function mixedCharsets({ input }: Plan, { charset }: Tally): Warning | undefined {
  const { good, bad } = charset.findings;
  if (input.kind === 'sheet' || bad === 0) return undefined;
  if (input.charset !== 'utf-8' && good <= (input.charset === 'windows-1252' ? 0 : bad / 4)) return undefined;
  const message =
    `The file has ${counted(good, 'UTF-8 character')} and ${counted(bad, 'byte')} of another charset. ` +
    `It was read as ${input.charset}; set charset to choose.`;
  return { code: 'CHARSET_MIXED', message, choices: charsetChoices(input.charset) };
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
  return { code: 'CHARSET_ASSUMED', message, choices: charsetChoices(input.charset) };
}
