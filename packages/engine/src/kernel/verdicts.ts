import { type Decode, decoderFor, startsWithBom } from '@tallyline/csv';
import { Figures } from '../groups/figures.ts';
import { GroupTable } from '../groups/group-table.ts';
import { Keys } from '../groups/keys.ts';
import type { Plan, TextInput } from '../plan/plan.ts';
import type { Judge } from '../scan/judge.ts';
import { isBlank } from '../scan/row.ts';
import { readableCharset } from '../scan/text-bytes.ts';
import { type DateCell, readDateHead } from '../values/dates.ts';
import { NO_DAY } from '../values/days.ts';
import { MAX_NAME_LENGTH } from '../values/names.ts';
import { type NumberCell, readNumber } from '../values/numbers.ts';
import { isSummaryLabel, mayBeginSummaryLabel } from '../values/summary-labels.ts';
import { addSums, boundsOf, FAR, isWide, NEAR, shufflesOf, weightsOf } from './digits.ts';
import { Instance } from './instance.ts';

/**
 * Rules on each cell that the kernel sees for the first time, and later adds what the kernel counted under each
 * verdict to the judge's tally. Whatever is not plainly a name, a number or a date is handed over to the judge.
 */
export class Verdicts {
  readonly instance: Instance;
  /** Entries other than names. */
  others = 0;
  readonly #plan: Plan;
  readonly #judge: Judge;
  readonly #quote: string;
  readonly #decode: Decode;
  #nameEntries: number[] = [];
  /** The key of each of those entries. */
  #keys = Keys.withRoom(0, 0);
  #dates: [number, DateCell][] = [];
  #shapes: [number, NumberCell][] = [];
  #sightings: { start: number; tell(): void }[] = [];

  constructor(plan: Plan, input: TextInput, judge: Judge) {
    this.instance = Instance.acquire((table, entry, start, end) => this.#define(table, entry, start, end));
    this.#plan = plan;
    this.#judge = judge;
    this.#quote = input.quote;
    this.#decode = decoderFor(readableCharset(input.charset));
  }

  get names(): number {
    return this.#nameEntries.length;
  }

  #define(table: number, entry: number, start: number, end: number): void {
    const { layout, views } = this.instance;
    if (table !== layout.NAMES) this.others++;
    // The reader drops a byte-order mark at the start of a row.
    const verdict = startsWithBom(views.bytes, start, end) ? undefined : this.#rule(table, entry, start, end);
    views.fields.setInt32(entry + layout.VALUE, verdict ?? layout.HAND_OVER, true);
  }

  /**
   * The kernel looks cells up ahead of the row that it has reached, but an example in a message must be the first
   * of its kind in the file. So the tally hears of a cell only once every row before it has been taken.
   */
  reach(address: number): void {
    if (this.#sightings.length === 0) return;
    const passed = this.#sightings.filter(({ start }) => start < address).sort((a, b) => a.start - b.start);
    this.#sightings = this.#sightings.filter(({ start }) => start >= address);
    for (const { tell } of passed) tell();
  }

  /** Adds the tables' counts to the judge's tally, and gives their groups. They must be reset before the next use. */
  drain(): GroupTable {
    const { layout, views } = this.instance;
    const { groups, tally } = this.#judge;
    const hitsOf = (entry: number): number => views.fields.getUint32(entry + layout.HITS, true);
    const valueAt = (entry: number): number => views.fields.getInt32(entry + layout.VALUE, true);
    const figures = Figures.withRoom(this.names + groups.openCount);
    this.#nameEntries.forEach((entry, index) => {
      figures.addRows(index, hitsOf(entry), valueAt(entry));
      addSums(figures, index, views.fields, entry + layout.NEAR_SUMS, NEAR);
      const far = views.fields.getUint32(entry + layout.FAR_SUMS, true);
      if (far !== 0) addSums(figures, index, views.fields, far, FAR);
    });
    for (const [entry, date] of this.#dates) tally.dates.add(date, hitsOf(entry));
    for (const [entry, number] of this.#shapes) {
      const [counted, filtered] = [hitsOf(entry), views.fields.getUint32(entry + layout.FILTERED_HITS, true)];
      tally.rows.counted += counted;
      tally.rows.filtered += filtered;
      tally.numbers.add(number, '', counted + filtered);
      if (number.currency && counted > 0) tally.currencies.add(number.currency);
    }
    const table = new GroupTable(this.#keys, figures);
    this.#keys = Keys.withRoom(0, 0);
    [this.#nameEntries, this.#dates, this.#shapes, this.others] = [[], [], [], 0];
    return table;
  }

  #rule(table: number, entry: number, start: number, end: number): number | undefined {
    const { layout, views } = this.instance;
    const tag = views.fields.getUint32(entry + layout.TAG, true);
    const raw = this.#decode(views.bytes, start, end);
    if (table === layout.LABELS && tag !== layout.WHOLE_CELL) {
      const beginning = (raw.split(this.#quote)[0] as string).replace(/\ufffd+$/, '');
      return mayBeginSummaryLabel(beginning) ? layout.LOOK_FURTHER : layout.NO_LABEL;
    }
    const cell = raw[0] === this.#quote ? raw.slice(1, -1).replaceAll(this.#quote.repeat(2), this.#quote) : raw;
    switch (table) {
      case layout.NAMES:
        return this.#ruleOnName(entry, cell, tag);
      case layout.DATES:
        return this.#ruleOnDate(entry, cell, start);
      case layout.SHAPES:
        return this.#ruleOnShape(entry, cell, start, end);
      case layout.FILTERS:
        if (cell.includes('\ufffd')) return undefined;
        return this.#judge.rules.passesFilter(tag, cell) ? 0 : layout.FILTERED;
      default:
        if (isBlank(cell)) return layout.LOOK_FURTHER;
        return isSummaryLabel(cell) ? undefined : layout.NO_LABEL;
    }
  }

  #ruleOnName(entry: number, cell: string, period: number): number | undefined {
    const { rules } = this.#judge;
    const { groupBy, date } = this.#plan.table;
    const name = rules.nameOf(cell);
    if (name === '' || name.length > MAX_NAME_LENGTH || name.includes('\ufffd')) return undefined;
    if ((date === null && isSummaryLabel(cell)) || (rules.headerIsNumeric && rules.isHeaderOf(groupBy, cell))) {
      return undefined;
    }
    this.#nameEntries.push(entry);
    this.#keys.push(rules.keyOf(name, period));
    return NO_DAY;
  }

  #ruleOnDate(entry: number, cell: string, start: number): number | undefined {
    const { layout, views } = this.instance;
    const { rules, tally } = this.#judge;
    const date = readDateHead(cell);
    const day = date?.[this.#plan.dateOrder];
    if (!date || !day) return undefined;
    this.#sightings.push({ start, tell: () => tally.dates.add(date, 0) });
    this.#dates.push([entry, date]);
    views.fields.setUint32(entry + layout.PERIOD, rules.periodOf(day), true);
    return rules.admitsDay(day) ? day : layout.FILTERED;
  }

  #ruleOnShape(entry: number, cell: string, start: number, end: number): number | undefined {
    const { layout, views } = this.instance;
    const { lowest, spans } = boundsOf(views.bytes.subarray(start, end + 1));
    views.bytes.set(lowest, entry + layout.LOWEST);
    views.bytes.set(spans, entry + layout.SPANS);

    const number = /[０-９]/.test(cell) ? undefined : readNumber(cell);
    const digits = number?.[this.#plan.decimal];
    const shuffles = digits && shufflesOf(views.bytes.subarray(start, end), digits);
    if (!number || !shuffles || number.exponent !== undefined) return undefined;
    this.#sightings.push({ start, tell: () => this.#judge.tally.numbers.add(number, cell, 0) });
    this.#shapes.push([entry, number]);
    views.bytes.set(weightsOf(number), entry + layout.WEIGHTS);
    views.bytes.set(shuffles, entry + layout.SHUFFLES);
    return isWide(shuffles) ? layout.WIDE : 0;
  }
}
