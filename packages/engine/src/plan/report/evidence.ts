/*
 * How sure it is that one row is the sum that it equals. Arithmetic has accidents, so it is weighed against the number
 * of rows that had the same chance: the fewer rows stand out as this one does, the less arithmetic it takes.
 * The weights are bits: each halves the share of sound files in which chance would do as well.
 */
import { isSureLabel } from '../../values/summary-labels.ts';
import type { Body } from './body.ts';
import type { Run } from './runs.ts';

export type Verdict = 'proven' | 'suspected' | 'chance';

const PROOF = 10;
const SUSPICION = 6;
/** What it is worth that a row is set apart in each way. */
const WORTH = { totalWord: 5, resultWord: 2, blank: 2, style: 4, inReport: 4, otherColumn: 4 };
const MAX_OTHER_COLUMNS = 8;
const MAX_PARTS_LOOKED_AT = 20;

export class RunEvidence {
  readonly #body: Body;
  readonly #column: number;
  readonly #rows: number[];
  readonly #blankCounts = new Map<string, number>();

  /** `rows` are those with a number in the column. */
  constructor(body: Body, column: number, rows: number[]) {
    this.#body = body;
    this.#column = column;
    this.#rows = rows;
  }

  /** The columns that the row lacks and nearly all its parts have. */
  blanks({ figure, parts }: Run, sums: ReadonlySet<number>): number[] {
    const body = this.#body;
    const lacking = body.seen.filter((column) => body.lacks(figure.row, column));
    if (lacking.length === 0) return lacking;
    const leaves = parts.map(({ row }) => row).filter((row) => !sums.has(row));
    const others = (
      leaves.length > 0 ? leaves : this.#rows.filter((row) => !sums.has(row) && row !== figure.row)
    ).slice(0, MAX_PARTS_LOOKED_AT);
    return lacking.filter((column) => 5 * others.filter((row) => body.lacks(row, column)).length < others.length);
  }

  /** `sums` are the rows already taken for sums. `inReport` says that the table is known to hold some. */
  weigh(run: Run, sums: ReadonlySet<number>, inReport: boolean): Verdict {
    const body = this.#body;
    const { row } = run.figure;
    if (body.hasSureLabel(row)) return 'proven';
    const hint = body.labelHint(row);
    const blanks = this.blanks(run, sums);
    const coversAll = run.whole && row === (run.parts[0] && run.parts[0].row < row ? this.#rows.at(-1) : this.#rows[0]);
    if (body.hint(row) === 'total' && this.echoes(run)) return 'proven';
    const isTelling = body.isDated(row) ? run.bits >= SUSPICION : run.bounded || run.bits >= WORTH.blank;
    if (hint === 'total' && blanks.length > 0 && isTelling) return 'proven';
    if (run.repeats) return coversAll && body.summaryLabel(row) !== undefined ? 'proven' : 'chance';
    if (blanks.length > 0 && body.texts.every((column) => body.lacks(row, column)) && run.bounded) return 'proven';

    const isRecord = blanks.length === 0 && body.isDated(row);
    if (hint === 'total') {
      if (run.bounded && (body.texts.some((at) => isSureLabel(body.cell(row, at))) || (coversAll && !isRecord))) {
        return 'proven';
      }
      return grade(run.bits + (isRecord ? 0 : WORTH.totalWord) + this.#otherColumns(run), Infinity);
    }
    // Two equal rows are too common to mean anything, unless one of them stands out.
    const closesNest = coversAll && run.parts.every((part) => sums.has(part.row));
    if (run.parts.length === 1 && blanks.length === 0 && hint === undefined && !closesNest) return 'chance';

    const chances = coversAll ? 2 : 2 * (blanks.length > 0 ? this.#countLacking(blanks) : this.#rows.length);
    let bits = run.bits - Math.log2(chances);
    // Most accidents need no more thought.
    if (bits < 0 && blanks.length === 0 && body.numbers.length === 1 && !inReport) return 'chance';
    if (coversAll) bits += Math.min(3, Math.log2(run.parts.length) - 1);
    if (hint === 'result' || body.hint(row) === 'total') bits += WORTH.resultWord + Math.log2(chances) / 2;
    if (inReport) bits += WORTH.inReport;
    if (blanks.length > 0) {
      if (coversAll && run.parts.length > 2) bits += WORTH.blank;
      bits += WORTH.blank + Math.max(0, this.#otherColumns(run));
      return grade(bits, run.bounded && chances <= 4 ? SUSPICION - 1 : SUSPICION);
    }
    bits += this.#otherColumns(run);
    if (this.#differsInStyle(run)) bits += WORTH.style;
    else if (run.parts.length === 2 && !run.parts.some((part) => sums.has(part.row))) bits -= 2;
    // A row that is named as its parts are, and reaches back to no break, is most likely one more of them.
    if (!run.bounded && hint === undefined && body.label(row) === body.label(run.parts[0]?.row ?? -1))
      bits -= WORTH.inReport;
    // A payment may settle the bills before it, so a dated row that lacks nothing is never left out on its own.
    if (isRecord) return coversAll && run.parts.length > 2 && bits >= PROOF ? 'suspected' : 'chance';
    return grade(bits, SUSPICION);
  }

  /** The row's text holds the name of its parts, or of their heading, and more, as `Toys total` does. */
  echoes({ figure, parts }: Run): boolean {
    const body = this.#body;
    const above = (parts[0]?.row ?? 0) - 1;
    const heading =
      above < figure.row && body.filled(above).length === 1 && !body.hasAmount(above) ? body.label(above) : '';
    if (
      heading.length > 1 &&
      body.label(figure.row).length > heading.length &&
      body.label(figure.row).includes(heading)
    )
      return true;
    return body.texts.some((column) => {
      const label = body.cell(figure.row, column).trim();
      const name = body.cell(parts[0]?.row ?? -1, column).trim();
      if (name.length < 2 || label.length <= name.length || !label.includes(name)) return false;
      return parts.every(({ row }) => body.cell(row, column).trim() === name);
    });
  }

  /** For or against: a total is one in its other columns too, and an accident is not. */
  #otherColumns({ figure, parts }: Run): number {
    const body = this.#body;
    let [agreeing, differing] = [0, 0];
    for (const column of body.numbers.filter((at) => at !== this.#column).slice(0, MAX_OTHER_COLUMNS)) {
      const figures = body.figures(column);
      const total = figures[figure.row];
      if (!total || total.value === 0) continue;
      const sum = parts.reduce((all, { row }) => all + (figures[row]?.value ?? 0), 0);
      // Tax and cost follow the amount, so they repeat its accidents.
      const ratio = total.value / figure.value;
      const follows = parts.every(
        ({ row, value }) => Math.abs((figures[row]?.value ?? 0) - value * ratio) <= total.unit,
      );
      if (Math.abs(sum - total.value) > Math.abs(total.value) * 1e-4) differing++;
      else if (!follows)
        agreeing += Math.min(1, Math.log2(Math.abs(total.value) / total.unit) / (2 * WORTH.otherColumn));
    }
    return WORTH.otherColumn * (agreeing > 0 ? Math.min(agreeing, 2) : -Math.min(differing, 1));
  }

  #differsInStyle({ figure, parts }: Run): boolean {
    const body = this.#body;
    const shouts = (row: number): boolean => /^\P{Ll}*\p{Lu}{4}\P{Ll}*$/u.test(body.label(row));
    const some = parts.slice(0, MAX_PARTS_LOOKED_AT);
    const indent = body.indent(figure.row);
    return (
      some.every(({ row }) => body.indent(row) !== indent) ||
      (shouts(figure.row) && !some.some(({ row }) => shouts(row)))
    );
  }

  #countLacking(columns: number[]): number {
    const key = columns.join();
    let count = this.#blankCounts.get(key);
    if (count === undefined) {
      count = this.#rows.filter((row) => columns.every((column) => this.#body.lacks(row, column))).length;
      this.#blankCounts.set(key, count);
    }
    return count;
  }
}

function grade(bits: number, suspicion: number): Verdict {
  if (bits >= PROOF) return 'proven';
  return bits >= suspicion ? 'suspected' : 'chance';
}
