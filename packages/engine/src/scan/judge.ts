import type { RejectedRow } from '@tallyline/contracts';
import { Groups } from '../groups/groups.ts';
import { columnLabels } from '../plan/column-labels.ts';
import type { Plan } from '../plan/plan.ts';
import { MAX_DIGITS } from '../values/amounts.ts';
import { readDate, readSerialDate } from '../values/dates.ts';
import { type Day, NO_DAY } from '../values/days.ts';
import { MAX_NAME_LENGTH } from '../values/names.ts';
import { amountFrom, type NumberCell, readNumber } from '../values/numbers.ts';
import { isSubtotalLabel, isSummaryLabel } from '../values/summary-labels.ts';
import { figure, shorten } from '../wording.ts';
import { addNote, type NoteKind } from './notes.ts';
import { firstFilled, isBlank, type Row } from './row.ts';
import { Rules } from './rules.ts';
import type { RowCounts } from './summary.ts';
import { Tally } from './tally.ts';

export const MAX_REJECTS = 100_000;
const REJECT_LENGTH = 500;
/** What follows the comma of `1,500.00` or `12,50`, which is a cell of its own if the number was not quoted. */
const NUMBER_TAIL = /^\d{1,3}(?:\.\d+)?\D{0,4}$/;

type Kind = keyof RowCounts;

/** Decides what each row is and adds it up. This defines the right answer; the kernel only gets there sooner. */
export class Judge {
  readonly tally = new Tally();
  readonly rejects: RejectedRow[] = [];
  readonly groups: Groups;
  readonly rules: Rules;
  readonly #plan: Plan;
  readonly #labels: string[];
  #line = 0;

  constructor(plan: Plan) {
    this.groups = new Groups(plan.limits.maxGroups);
    this.rules = new Rules(plan);
    this.#plan = plan;
    this.#labels = columnLabels(plan.table.names);
  }

  take(row: Row, line: number): Kind {
    this.#line = line;
    const kind = this.#judge(row);
    this.tally.rows[kind]++;
    return kind;
  }

  #judge(row: Row): Kind {
    if (row.broken) return this.#skip(row, 'a quote is never closed');
    const { table, dateOrder } = this.#plan;
    const sumCell = row.cell(table.sum);
    const number = readNumber(sumCell);
    if (!number && firstFilled(row) === '') return 'ignored';
    if ((!number || this.rules.headerIsNumeric) && this.#repeatsHeader(row)) return 'ignored';

    const dateCell = table.date === null ? '' : row.cell(table.date);
    const date = dateCell === '' ? undefined : readDate(dateCell);
    const tooWide = row.count > table.names.length && firstFilled(row, table.usedWidth) !== '';
    // Evidence must not depend on the styles that it decides, so it is taken before they are used.
    if (!tooWide) {
      if (!row.isStoredNumber(table.sum)) this.tally.numbers.add(number, sumCell, 1);
      this.tally.dates.add(date, 1);
    }

    const writtenDay = date?.[dateOrder] ?? NO_DAY;
    // A row of totals may hold any figure under the dates, so a serial number does not make it data.
    const label = writtenDay === NO_DAY ? this.#summaryLabel(row, dateCell) : undefined;
    if (label !== undefined) return this.#note('summaryRow', label, 'ignored');
    if (!number && this.#holdsHeaderNames(row)) this.#note('movedHeader', '', 'skipped');
    if (tooWide) return this.#skip(row, `${row.count} cells in a table of ${table.names.length} columns`);
    const serial = date || dateCell === '' ? undefined : readSerialDate(dateCell);
    if (serial) this.#note('serialDate', dateCell, 'counted');
    const day = serial?.ymd ?? writtenDay;
    return this.#filter(row, day) ?? this.#count(row, number, day, dateCell);
  }

  #filter(row: Row, day: Day): Kind | undefined {
    let damaged: number | undefined;
    for (const [filter, { column }] of this.#plan.table.filters.entries()) {
      const cell = row.cell(column);
      if (row.isDamaged(column, cell)) damaged ??= column;
      else if (!this.rules.passesFilter(filter, cell)) return 'filtered';
    }
    if (!this.rules.admitsDay(day)) return day === NO_DAY ? this.#note('undatedFiltered', '', 'filtered') : 'filtered';
    return damaged === undefined ? undefined : this.#skip(row, 'damaged text', damaged);
  }

  #count(row: Row, number: NumberCell | undefined, day: Day, dateCell: string): Kind {
    const { groupBy, sum, usedWidth, usualWidth } = this.#plan.table;
    const nameCell = row.cell(groupBy);
    const name = this.rules.nameOf(nameCell);
    if (name === '') return this.#skip(row, 'no name', groupBy);
    if (row.isDamaged(groupBy, nameCell)) return this.#skip(row, 'damaged text', groupBy);
    if (name.length > MAX_NAME_LENGTH) return this.#skip(row, `over ${figure(MAX_NAME_LENGTH)} characters`, groupBy);

    if (!number) return this.#skip(row, isBlank(row.cell(sum)) ? 'no number' : 'not a number', sum);
    const mark = row.isStoredNumber(sum) ? '.' : this.#plan.decimal;
    const digits = number[mark];
    if (!digits) return this.#skip(row, `not a number with a decimal ${mark === '.' ? 'point' : 'comma'}`, sum);
    const amount = amountFrom(number, digits);
    if (amount === undefined) return this.#skip(row, `over ${MAX_DIGITS} digits`, sum);

    this.groups.addRow(this.rules.keyOf(name, this.rules.periodOf(day)), amount, day);
    if (number.currency) this.tally.currencies.add(number.currency);
    if (day === NO_DAY && !isBlank(dateCell)) this.#note('badDate', dateCell, 'counted');
    if (row.count > usualWidth && NUMBER_TAIL.test(row.cell(sum + 1))) this.#note('splitNumber', row.text(), 'counted');
    return row.count < usedWidth ? this.#note('shortRow', '', 'counted') : 'counted';
  }

  #repeatsHeader(row: Row): boolean {
    const { groupBy, sum, names } = this.#plan.table;
    return names[sum] !== '' && [groupBy, sum].every((column) => this.rules.isHeaderOf(column, row.cell(column)));
  }

  /** The header of a joined file whose columns stand in another order. */
  #holdsHeaderNames(row: Row): boolean {
    const { groupBy, sum, names } = this.#plan.table;
    const holds = (column: number): boolean => {
      for (let at = 0; at < row.count; at++) if (this.rules.isHeaderOf(column, row.cell(at))) return true;
      return false;
    };
    return [sum, groupBy].every((column) => names[column] !== '' && holds(column));
  }

  #summaryLabel(row: Row, dateCell: string): string | undefined {
    const { groupBy, date } = this.#plan.table;
    const lacksItsDate = date !== null && isBlank(dateCell);
    return [row.cell(groupBy), firstFilled(row)].find(
      (cell) => isSummaryLabel(cell) || (lacksItsDate && isSubtotalLabel(cell)),
    );
  }

  #note(note: NoteKind, example: string, kind: Kind): Kind {
    addNote(this.tally.notes, note, { count: 1, line: this.#line, examples: example === '' ? [] : [example] });
    return kind;
  }

  #skip(row: Row, reason: string, column?: number): Kind {
    if (this.rejects.length < MAX_REJECTS) {
      const text = shorten(row.text(), REJECT_LENGTH);
      const reject = { line: this.#line, reason, column: this.#labels[column ?? -1] ?? '', text };
      this.rejects.push(reject);
      this.tally.firstReject ??= reject;
    }
    return 'skipped';
  }
}
