/*
 * Finds the rows of a sample that are sums of others. A row is proven alone, by the weight of its evidence, or as one
 * of a pattern: rows that share a mark, such as a blank column or a first word, and nearly all equal a run.
 */
import { hintIn } from '../../values/summary-labels.ts';
import type { Figure } from '../figure.ts';
import { isBlankCell, partOf, type TextTest } from '../layout.ts';
import type { Body } from './body.ts';
import { RunEvidence } from './evidence.ts';
import { type Run, type Walked, walkRuns } from './runs.ts';

export interface Sums {
  /** Each with its run, unless it was proven only by the pattern that it belongs to. */
  proven: Map<number, Run | undefined>;
  suspected: Set<number>;
}

/** A column that is blank, or a text in one. */
export type Mark = TextTest | { column: number; part: 'blank'; text: '' };

interface Pattern {
  mark: Mark;
  rows: Set<number>;
}

/** Each round may prove one more level of a nest. */
const MAX_ROUNDS = 5;
const MANY_SUMS = 20;
const MAX_PATTERNS_TRIED = 6;
/** What the matches of a pattern must be worth together, in bits. */
const PATTERN_PROOF = { totalWord: 5, blank: 8, text: 13 };
/** A row of this kind settles the rows before it, and is as real as they are. */
const SETTLEMENT = /pay|paid|deposit|transfer|settle|receipt|remit|zahlung|überweisung|paiement|virement|pago|оплата/i;

export function findSums(body: Body, column: number): Sums {
  const figures = body.figures(column).filter((figure) => figure !== undefined);
  const search = (list: Figure[], inReport: boolean): Search => new Search(body, column, list, inReport).run();
  const below = search(figures, false);
  const above = search(figures.toReversed(), false);
  // A row that equals those above it by chance must not spoil a table whose totals all stand on top, or the reverse.
  const [first, other] = above.weight > below.weight ? [above, below] : [below, above];
  if (first.proven.size === 0)
    return { proven: first.proven, suspected: new Set([...first.suspected, ...other.suspected]) };
  const rest = other.figures.filter(({ row }) => first.proven.get(row) === undefined);
  // A report that has many sums on one side of their rows is no likelier to have one on the other.
  const second = search(rest, first.weight > 0 && first.proven.size < MANY_SUMS);
  const proven = new Map([...first.proven, ...second.proven]);
  for (const [row, run] of first.proven) if (run) proven.set(row, run);
  return { proven, suspected: new Set([...first.suspected, ...second.suspected].filter((row) => !proven.has(row))) };
}

/** The marks that a row's text could share with others. */
export function textMarksOf(body: Body, row: number): TextTest[] {
  return body.texts.flatMap((column) => {
    const cell = body.cell(row, column);
    if (isBlankCell(cell) || (column === body.columns.date && body.isDated(row))) return [];
    return (['all', 'first', 'last', 'indent'] as const).map((part) => ({ column, part, text: partOf(cell, part) }));
  });
}

/** The search in one direction: for sums that come after their parts in `figures`. */
class Search {
  readonly figures: Figure[];
  readonly proven = new Map<number, Run | undefined>();
  readonly suspected = new Set<number>();
  weight = 0;
  readonly #body: Body;
  readonly #evidence: RunEvidence;
  readonly #patterns: Pattern[] = [];
  readonly #parts = new Map<string, string>();
  #inReport: boolean;

  constructor(body: Body, column: number, figures: Figure[], inReport: boolean) {
    this.figures = figures;
    this.#body = body;
    this.#inReport = inReport;
    const rows = figures.map(({ row }) => row).sort((a, b) => a - b);
    this.#evidence = new RunEvidence(body, column, rows);
  }

  run(): this {
    let walked = this.#walk();
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const pattern = this.#candidates(walked).find((candidate) => this.#holds(candidate));
      const isNews = !this.#inReport && walked.accepted.some(({ bits }) => bits >= PATTERN_PROOF.blank);
      if (!pattern && !isNews) break;
      if (pattern) this.#patterns.push(pattern);
      this.#inReport = true;
      walked = this.#walk();
    }
    for (const { mark, rows } of this.#patterns) {
      for (const row of rows)
        if (mark.part === 'all' && this.#body.labelHint(row) === 'total') this.proven.set(row, undefined);
    }
    this.#suspectResults(walked);
    for (const run of walked.accepted) {
      this.proven.set(run.figure.row, run);
      this.weight += run.bits + 1;
    }
    return this;
  }

  /** Round figures prove little, but it is no accident if they add up just where `Gross` and `Net` stand. */
  #suspectResults({ declined }: Walked): void {
    const isResult = (row: number): boolean => !this.#body.isDated(row) && this.#body.labelHint(row) !== undefined;
    const rows = declined.filter((run) => run.bits >= 2 && isResult(run.figure.row)).map(({ figure }) => figure.row);
    if (rows.length < 2 || 3 * rows.length < this.figures.filter(({ row }) => isResult(row)).length) return;
    for (const row of rows) this.suspected.add(row);
  }

  /** With a pattern on trial, its rows are accepted too, and nothing is kept of the walk. */
  #walk(trial?: Pattern): Walked {
    const sums = new Set<number>();
    const patterns = trial ? [...this.#patterns, trial] : this.#patterns;
    if (!trial) this.suspected.clear();
    return walkRuns(this.figures, (a, b) => Math.abs(a.row - b.row) > 1, {
      isKnown: (row) => this.#body.hasSureLabel(row),
      accepts: (run) => {
        const { row } = run.figure;
        const fits = patterns.some(
          ({ mark, rows }) => rows.has(row) && (run.bounded || !run.repeats || (!trial && mark.part !== 'blank')),
        );
        const verdict = fits ? 'proven' : this.#evidence.weigh(run, sums, this.#inReport);
        if (verdict === 'suspected' && !trial) this.suspected.add(row);
        if (verdict === 'proven') sums.add(row);
        return verdict === 'proven';
      },
    });
  }

  /** The marks that several matching rows share, the most promising first. */
  #candidates({ accepted, declined }: Walked): Pattern[] {
    const body = this.#body;
    const sums = new Set(accepted.map(({ figure }) => figure.row));
    const shared = new Map<string, { mark: Mark; rows: number[] }>();
    for (const run of [...accepted, ...declined]) {
      const { row } = run.figure;
      if (run.repeats) continue;
      const blanks = this.#evidence.blanks(run, sums);
      if (blanks.length === 0 && run.bits < 2) continue;
      const marks: Mark[] = blanks.map((column) => ({ column, part: 'blank', text: '' }));
      for (const mark of [...marks, ...textMarksOf(body, row)]) {
        const key = `${mark.column} ${mark.part} ${mark.text}`;
        const found = shared.get(key) ?? { mark, rows: [] };
        found.rows.push(row);
        shared.set(key, found);
      }
    }
    const known = (mark: Mark): boolean => this.#patterns.some((pattern) => sameMark(pattern.mark, mark));
    return [...shared.values()]
      .filter(({ mark, rows }) => rows.length >= 2 && !known(mark))
      .flatMap(({ mark, rows }) => {
        const holders = this.#holders(mark, 5 * rows.length);
        const isOfUse = holders?.some((row) => !sums.has(row));
        return holders && isOfUse ? [{ mark, rows: new Set(holders), promise: rows.length ** 2 / holders.length }] : [];
      })
      .sort((a, b) => b.promise - a.promise)
      .slice(0, MAX_PATTERNS_TRIED);
  }

  /** The rows that have the mark, unless they are more than `most`, or too many to have parts of their own. */
  #holders(mark: Mark, most: number): number[] | undefined {
    const limit = Math.min(most, 0.7 * this.figures.length);
    const rows: number[] = [];
    for (const { row } of this.figures) {
      if (this.#has(row, mark) && rows.push(row) > limit) return undefined;
    }
    return rows;
  }

  #has(row: number, { column, part, text }: Mark): boolean {
    if (part === 'blank') return this.#body.lacks(row, column);
    const cell = this.#body.cell(row, column);
    const key = part + cell;
    if (!this.#parts.has(key)) this.#parts.set(key, isBlankCell(cell) ? '' : partOf(cell, part));
    return this.#parts.get(key) === text;
  }

  #holds(pattern: Pattern): boolean {
    const body = this.#body;
    const { mark, rows } = pattern;
    const { accepted } = this.#walk(pattern);
    const sums = new Set(accepted.map(({ figure }) => figure.row));
    const runs = accepted.filter(({ figure }) => rows.has(figure.row));
    const telling = runs.filter((run) => !run.repeats && (run.bounded || run.bits >= PATTERN_PROOF.blank));
    if (telling.length < Math.max(2, runs.length / 5)) return false;
    const bits = telling.reduce((sum, run) => sum + run.bits, 0);
    const share = runs.length / rows.size;
    const misses = rows.size - runs.length;

    const isWorded = mark.part !== 'blank' && telling.every(({ figure }) => body.hint(figure.row) === 'total');
    if (isWorded && hintIn(mark.text) === 'total') {
      if (!telling.some(({ figure }) => body.isDetailed(figure.row))) return bits >= PATTERN_PROOF.totalWord + misses;
      return share >= 0.6 && bits >= PATTERN_PROOF.text + 3 * misses;
    }
    if (share < 0.6) return false;
    if (telling.every((run) => this.#evidence.blanks(run, sums).length > 0)) {
      return bits >= PATTERN_PROOF.blank + 3 * misses;
    }
    const echoes = telling.filter((run) => this.#evidence.echoes(run)).length;
    if (bits + 3 * echoes < PATTERN_PROOF.text + Math.log2(this.figures.length) + 3 * misses) return false;
    if (echoes > 0 || !telling.every(({ figure }) => body.isDated(figure.row))) return true;
    // Dated rows that lack nothing may be real, if they are called so or have details of their own.
    const mayBeReal = SETTLEMENT.test(mark.text) || body.texts.length > 3;
    if (mayBeReal && !SETTLEMENT.test(mark.text)) for (const { figure } of runs) this.suspected.add(figure.row);
    return !mayBeReal;
  }
}

const sameMark = (a: Mark, b: Mark): boolean => a.column === b.column && a.part === b.part && a.text === b.text;
