import { fitsRule, type RowRole } from '../plan/layout.ts';
import type { Plan } from '../plan/plan.ts';
import { firstFilledColumn, type Row } from '../read/row.ts';
import { hintIn, isSureLabel, isWeakLabel } from '../values/summary-labels.ts';
import { hasLetter } from '../values/unicode-pattern.ts';
import type { DateReading } from './cell-rules.ts';

export interface Role {
  role: RowRole;
  /** The column that names a row of totals or a heading. */
  label: number;
  /** A word made it a row of totals, so its cells are no names. */
  isLabelled: boolean;
}

const DATA: Role = { role: 'data', label: -1, isLabelled: false };
const MAX_LABEL_COLUMNS = 64;

/** What a row is in the plan's layout: by its mark, else by the first rule that it fits, else by its label. */
export function roleOf(plan: Plan, row: Row, date: DateReading): Role {
  const { marks, rules } = plan.layout;
  const marked = marks[row.position];
  const rule = marked ? undefined : rules.find((each) => fitsRule(each, (column) => row.cell(column)));
  const labelled = labelColumn(plan, row, date);
  const given = marked ?? rule?.role;
  if (labelled !== undefined && (!marked || marked === 'summary') && given !== 'title') {
    return { role: 'summary', label: labelled, isLabelled: true };
  }
  if (given === undefined || given === 'data') return DATA;
  const label = marked && marked !== 'heading' ? tellingColumn(row) : (rule?.text?.column ?? firstFilledColumn(row));
  return { role: given, label, isLabelled: false };
}

/** The first cell with a word of totals, or else the first with a letter, or else the first that is filled. */
export function tellingColumn(row: Row): number {
  const cells = Array.from({ length: Math.min(row.count, MAX_LABEL_COLUMNS) }, (_, column) => row.cell(column));
  const tests = [isSureLabel, (cell: string) => hintIn(cell) === 'total', hasLetter];
  return tests.map((test) => cells.findIndex(test)).find((column) => column >= 0) ?? firstFilledColumn(row);
}

/** A row of totals may hold any figure under the dates, so a serial number does not make it data. */
function labelColumn({ table, options }: Plan, row: Row, date: DateReading): number | undefined {
  if (date.state === 'valid' || options.summaryRows === 'count') return undefined;
  const lacksItsDate = table.date !== null && date.state === 'blank';
  return [table.keys[0] ?? -1, firstFilledColumn(row)].find((column) => {
    const cell = row.cell(column);
    return isSureLabel(cell) || (lacksItsDate && isWeakLabel(cell));
  });
}
