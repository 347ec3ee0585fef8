import type { GroupTable } from '../groups/group-table.ts';
import type { Groups } from '../groups/groups.ts';
import type { Plan, TextInput } from '../plan/plan.ts';
import type { Judge } from '../scan/judge.ts';
import type { Shortcut } from '../scan/text-walk.ts';
import type { Instance } from './instance.ts';
import { Verdicts } from './verdicts.ts';

/** As kernel/layout.ts has room for. */
const MAX_FILTERS = 64;
// The tables are drained and begun again when they pass any of these, so that memory stays bounded.
const MAX_HEAP_BYTES = 400 << 20;
const MAX_OTHER_ENTRIES = 100_000;
/** An entry counts its rows in 32 bits, and its 64-bit sums hold as many numbers of eight digits. */
const MAX_ROWS = 2 ** 31;

/** Takes, for a judge, the rows that are plainly counted or filtered. */
export class Kernel implements Shortcut {
  lines = 0;
  readonly #verdicts: Verdicts;
  readonly #instance: Instance;
  readonly #groups: Groups;
  readonly #maxNames: number;
  #linesSinceReset = 0;

  /**
   * A lone quoted cell may be a whole row, and a quote of any other kind might be part of a number. A key ends in the
   * delimiter, which must not pass for padding or a digit.
   */
  static canRead({ table }: Plan, { delimiter, quote }: TextInput): boolean {
    const dialectFits = `"'`.includes(quote) && quote !== delimiter && !/[\0\d]/.test(delimiter);
    return dialectFits && table.usedWidth > 1 && table.filters.length <= MAX_FILTERS;
  }

  constructor(plan: Plan, input: TextInput, judge: Judge) {
    this.#verdicts = new Verdicts(plan, input, judge);
    this.#instance = this.#verdicts.instance;
    this.#groups = judge.groups;
    this.#maxNames = plan.limits.maxGroups;

    const { exports, layout, views } = this.#instance;
    const { groupBy, sum, date, names, usedWidth, usualWidth, filters } = plan.table;
    exports.setDialect(input.delimiter.charCodeAt(0), input.quote.charCodeAt(0));
    exports.setColumns(groupBy, sum, date ?? -1, filters.length, plan.options.period !== undefined);
    exports.setWidths(usedWidth, names.length, usualWidth);
    for (const [index, { column }] of filters.entries()) {
      views.fields.setUint32(layout.FILTER_COLUMNS + 4 * index, column, true);
    }
  }

  get window(): Uint8Array {
    return this.#instance.views.window;
  }

  run(at: number, stop: number, available: number): number {
    const { exports, layout } = this.#instance;
    const next = exports.run(at, stop, available);
    this.#verdicts.reach(layout.WINDOW + next);
    this.lines = exports.lines.value;
    this.#linesSinceReset += this.lines;
    const { names, others } = this.#verdicts;
    const crowded = names > this.#maxNames || others > MAX_OTHER_ENTRIES + names;
    if (crowded || this.#linesSinceReset > MAX_ROWS || exports.heapEnd.value > MAX_HEAP_BYTES) {
      this.#groups.addUnsorted(this.drain());
      this.#instance.reset();
      this.#linesSinceReset = 0;
    }
    return next;
  }

  countMultiByte(start: number, end: number): number {
    return this.#instance.exports.countMultiByte(start, end);
  }

  /** Until this is called, the judge lacks the counts and evidence of the rows taken here. Gives their groups. */
  drain(): GroupTable {
    return this.#verdicts.drain();
  }

  release(): void {
    this.#instance.release();
  }
}
