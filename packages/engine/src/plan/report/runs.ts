/*
 * The arithmetic of reports: which rows equal a run of the rows before them, and how unlikely that is by chance.
 *
 * The rows are walked in order with a stack of those that no sum has taken yet. A row that is accepted as a sum
 * replaces its parts on the stack, so that an outer total is found as the sum of the inner ones. For totals that
 * stand above their rows, the same walk runs backwards.
 */

import type { Figure } from '../figure.ts';

export interface Run {
  figure: Figure;
  /** What it is the sum of, in the order of the walk. Some may be sums themselves. */
  parts: Figure[];
  /** The parts reach back to a natural break: the table's edge, a row with no number, or another sum. */
  bounded: boolean;
  /** The parts are all that came before. */
  whole: boolean;
  /** It only repeats one row that is not a sum, which is common in any file. */
  repeats: boolean;
  /** Chance gives such a match about once in 2 to the power of this. */
  bits: number;
}

export interface RunJudge {
  /** Whether the row is known to be no data, even if it matches no run. */
  isKnown(row: number): boolean;
  /** Whether the row is taken for the sum of this run. */
  accepts(run: Run): boolean;
}

export interface Walked {
  accepted: Run[];
  declined: Run[];
}

interface Stacked {
  figure: Figure;
  isSum: boolean;
  afterBreak: boolean;
}

/** A natural break leaves chance one run to hit, not one of every length. */
const BOUNDED_BITS = 2;
const FLOAT_ERROR = 1e-13;
/** Past this, a double loses whole amounts, and any of them would seem to add up. */
const MAX_MAGNITUDE = 1e15;

/** `breaksBetween` says whether two neighbouring figures have a blank row or a heading between them. */
export function walkRuns(
  figures: readonly Figure[],
  breaksBetween: (a: Figure, b: Figure) => boolean,
  judge: RunJudge,
): Walked {
  const walked: Walked = { accepted: [], declined: [] };
  const oneSign = figures.every(({ value }) => value >= 0) || figures.every(({ value }) => value <= 0);
  const stack: Stacked[] = [];
  let previous: Figure | undefined;
  let afterSum = false;
  for (const figure of figures) {
    const afterBreak = afterSum || previous === undefined || breaksBetween(previous, figure);
    const run = bestRun(figure, stack, oneSign);
    previous = figure;
    if (run && judge.accepts(run)) {
      walked.accepted.push(run);
      const [first] = stack.splice(-run.parts.length);
      stack.push({ figure, isSum: true, afterBreak: first?.afterBreak === true });
      afterSum = true;
      continue;
    }
    if (run) walked.declined.push(run);
    afterSum = judge.isKnown(figure.row);
    if (!afterSum) stack.push({ figure, isSum: false, afterBreak });
  }
  return walked;
}

/** How far a total may be from the sum of `count` numbers when each was rounded before it was printed. */
export function roundingOf(total: Pick<Figure, 'value' | 'unit'>, count: number, unit: number): number {
  const drift = count < 2 ? 0 : unit * Math.min(count / 2, 0.5 + 0.6 * Math.sqrt(count));
  const size = Math.abs(total.value);
  return Math.min(drift + (total.unit > unit ? total.unit / 2 : 0), size / 100) + size * FLOAT_ERROR * 10;
}

function bestRun(figure: Figure, stack: readonly Stacked[], oneSign: boolean): Run | undefined {
  const size = Math.abs(figure.value);
  let best: Run | undefined;
  let sum = 0;
  let magnitude = 0;
  let unit = 1;
  let matches = 0;
  for (let at = stack.length - 1; at >= 0; at--) {
    const part = stack[at] as Stacked;
    sum += part.figure.value;
    magnitude += Math.abs(part.figure.value);
    if (magnitude > MAX_MAGNITUDE) break;
    if (part.figure.unit < unit) unit = part.figure.unit;
    const error = Math.abs(sum - figure.value);
    if (error > size / 99 + magnitude * FLOAT_ERROR) {
      if (oneSign && magnitude > size) break;
      continue;
    }
    const exact = error <= magnitude * FLOAT_ERROR;
    const slack = exact ? 0 : roundingOf(figure, stack.length - at, unit);
    // After a first match, a longer run only adds rows that cancel out. That is worth it only to reach a break.
    if ((!exact && error > slack) || (best && !part.afterBreak)) continue;
    const run = describe(figure, stack.slice(at), at === 0, slack, unit);
    if (!best || (run.bits >= best.bits && !best.repeats) || (best.repeats && !best.bounded && run.bounded)) best = run;
    if (++matches === 4) break;
  }
  return best;
}

function describe(figure: Figure, stacked: Stacked[], whole: boolean, slack: number, unit: number): Run {
  const parts = stacked.map((part) => part.figure);
  const bounded = stacked[0]?.afterBreak === true;
  const filled = stacked.filter((part) => part.figure.value !== 0);
  const copy = filled.findLast((part) => Math.abs(part.figure.value - figure.value) <= slack);
  const repeats = filled.length === 0 || (copy !== undefined && !copy.isSum && filled.length <= 3);
  const size = Math.abs(figure.value);
  const mean = filled.reduce((sum, part) => sum + Math.abs(part.figure.value), 0) / filled.length;
  // Round amounts and multiples of one price meet far more often than their digits suggest.
  const step = slack > 0 ? 2 * slack + unit : commonStep(parts, unit);
  const spread = Math.min(size, bounded ? size : mean);
  const bits = repeats || size === 0 ? 0 : Math.max(0, Math.log2(spread / step) + (bounded ? BOUNDED_BITS : 0));
  const isCopyOfSum = copy?.isSum === true && filled.length === 1;
  return { figure, parts, bounded, whole, repeats, bits: isCopyOfSum ? Math.log2(size / unit + 1) : bits };
}

/** The greatest common divisor of the values. */
export function commonStep(figures: readonly Figure[], unit: number): number {
  let divisor = 0;
  for (const { value } of figures) {
    let next = Math.round(Math.abs(value) / unit);
    if (!Number.isSafeInteger(next)) return Math.abs(value) * FLOAT_ERROR;
    while (next > 0) [divisor, next] = [next, divisor % next];
    if (divisor === 1) break;
  }
  return Math.max(divisor, 1) * unit;
}
