import { mayBeName } from '../../values/summary-labels.ts';
import type { Figure } from '../figure.ts';
import type { Body } from './body.ts';
import type { Study, StudyTerms } from './findings.ts';
import { findFurniture } from './furniture.ts';
import { type Run, roundingOf, walkRuns } from './runs.ts';
import { mayHoldSums } from './screen.ts';
import { markStatistics } from './statistics.ts';
import { findSums } from './sums.ts';
import { dataOf, lacksUsualCell, markSuspects, sumOf, towers } from './suspects.ts';

/** Chance gives a match of so many bits too seldom to explain it. */
const SURE_BITS = 12;
/** Among more sections than this, one total equals two others too often. */
const FEW_SECTIONS = 12;

/** Gives each sampled row its role. */
export function studyRows(body: Body, terms: StudyTerms): Study {
  const isSearched = terms.findsSums && mayHoldSums(body);
  const isPlain = !isSearched && body.columns.date !== null && body.mainFigures.length === body.rows.length;
  const study: Study = { roles: body.rows.map(() => 'data'), runs: new Map(), isPlain };
  if (isSearched) {
    markSums(body, study);
    markLabelled(body, study, terms);
    markResults(body, study);
    markConsolidated(body, study);
    markSuspects(body, study, terms.complete);
    if (terms.complete) reconcile(body, study);
    keepNames(body, study);
    keepSoleWitnesses(body, study, terms);
  }
  if (terms.findsSums) markStatistics(body, study, terms);
  if (!isPlain) findFurniture(body, study, terms);
  return study;
}

function markSums(body: Body, { roles, runs }: Study): void {
  for (const column of body.columns.amounts) {
    for (const [row, { formulas }] of body.rows.entries()) if (formulas?.[column]?.isSum) roles[row] = 'summary';
    const { proven, suspected } = findSums(body, column);
    for (const row of suspected) if (roles[row] === 'data') roles[row] = 'suspect';
    for (const [row, run] of proven) {
      roles[row] = 'summary';
      if (run && !runs.has(row)) runs.set(row, run);
    }
  }
}

/** A label makes a total of a row that adds up to nothing, unless it may be a name and the row looks like any other. */
function markLabelled(body: Body, { roles }: Study, { complete }: StudyTerms): void {
  const sizeAt = (row: number): number => Math.abs(body.figures(body.columns.amounts[0] ?? -1)[row]?.value ?? 0);
  const isLessThanAbove = (row: number): boolean => sizeAt(row) < sizeAt(row - 1);
  for (const row of roles.keys()) {
    const label = body.summaryLabel(row);
    if (label === undefined || roles[row] === 'summary') continue;
    if (!mayBeName(label) || !body.hasAmount(row) || (lacksUsualCell(body, roles, row) && !isLessThanAbove(row)))
      roles[row] = 'summary';
    else if (towers(body, roles, row, 0.9)) roles[row] = complete ? 'suspect' : 'summary';
  }
}

/** `Gross profit` is one total less another. */
function markResults(body: Body, { roles, runs }: Study): void {
  const standsAbove = (run?: Run): boolean => run !== undefined && (run.parts[0]?.row ?? 0) > run.figure.row;
  if (2 * [...runs.values()].filter(standsAbove).length >= runs.size) return;
  const open: Figure[] = [];
  for (const figure of body.mainFigures) {
    const { row, value, unit } = figure;
    // A result also equals the rows below it, down to the next result.
    const run = standsAbove(runs.get(row)) ? undefined : runs.get(row);
    const taken = new Set(run?.parts.map((part) => part.row));
    while (taken.has(open.at(-1)?.row ?? -1)) open.pop();
    const [from, less] = open.slice(-2);
    const isResult = !run && from && less && roles[from.row] === 'summary' && less.value !== 0;
    if (isResult && Math.abs(from.value - less.value - value) < unit / 2 && body.labelHint(row) && !body.isDated(row)) {
      roles[row] = 'summary';
      runs.set(row, { figure, parts: open.splice(-2), bounded: true, whole: false, repeats: false, bits: 0 });
    }
    open.push(figure);
  }
}

/** A section such as `All shops` may add up those beside it row by row, if its total is the sum of theirs. */
function markConsolidated(body: Body, { roles, runs }: Study): void {
  const nested = new Set([...runs.values()].flatMap(({ parts }) => parts.map(({ row }) => row)));
  const totals = body.mainFigures.filter(({ row }) => runs.has(row) && !nested.has(row));
  const rowsOf = ({ row }: Figure): number[] => runs.get(row)?.parts.map((part) => part.row) ?? [];
  const judge = { isKnown: () => false, accepts: ({ parts, bits }: Run) => parts.length > 1 && bits >= SURE_BITS - 2 };
  const labelsOf = (rows: number[]): string => [...new Set(rows.map((row) => body.label(row)))].sort().join('\n');
  if (totals.length > FEW_SECTIONS) return;
  for (const list of [totals, totals.toReversed()]) {
    for (const { figure, parts, bits } of walkRuns(list, () => false, judge).accepted) {
      const own = rowsOf(figure).filter((row) => roles[row] === 'data');
      if (own.some((row) => body.isDated(row))) continue;
      const repeatsThem =
        own.length > 1 && labelsOf(own) === labelsOf(parts.flatMap(rowsOf)) && labelsOf(own).includes('\n');
      if (repeatsThem || bits >= SURE_BITS + 2) for (const row of own) roles[row] = 'suspect';
    }
  }
}

/** Where the data is a multiple of the printed total, the rows without which it is that total are sums. */
function reconcile(body: Body, { roles }: Study): void {
  const figures = body.mainFigures;
  const total = [figures.at(-1), figures[0]].find((figure) => figure && body.hasSureLabel(figure.row));
  const data = dataOf(body, roles);
  const times = total ? sumOf(data) / total.value : 0;
  if (!total || times < 1.5 || Math.abs(times - Math.round(times)) > 1e-4) return;
  const setsApart: ((row: number) => boolean)[] = [
    (row) => roles[row] === 'suspect',
    (row) => body.hint(row) !== undefined,
    ...body.seen.map((column) => (row: number) => body.lacks(row, column)),
  ];
  const isSum = setsApart.find((test) => {
    const rest = data.filter(({ row }) => !test(row));
    return rest.length > 1 && Math.abs(sumOf(rest) - total.value) <= roundingOf(total, rest.length, total.unit);
  });
  for (const { row } of data.filter((figure) => isSum?.(figure.row))) roles[row] = 'summary';
}

/** A label that mostly stands on ordinary rows is a name, as `Soma` or `Total Care` may be. Its few sums are chance. */
function keepNames(body: Body, { roles, runs }: Study): void {
  const byLabel = new Map<string, number[]>();
  for (const { row } of body.mainFigures) {
    if (body.hint(row) !== 'total' || body.hasSureLabel(row)) continue;
    const label = body.label(row);
    if (!byLabel.get(label)?.push(row)) byLabel.set(label, [row]);
  }
  for (const rows of byLabel.values()) {
    const sums = rows.filter((row) => runs.has(row)).length;
    if (rows.length < 2 || 2 * sums > rows.length || rows.every((row) => roles[row] === 'summary' && sums === 0))
      continue;
    for (const row of rows.filter((each) => (runs.get(each)?.bits ?? 0) < SURE_BITS)) {
      if (body.rows[row]?.formulas?.some((formula) => formula?.isSum)) continue;
      roles[row] = 'data';
      runs.delete(row);
    }
  }
}

/**
 * A sum counts twice only beside its parts. Where the query takes the sum and none of them, as when it filters on
 * `Total` or only an order's first row has a name, the sum is what was asked for.
 */
function keepSoleWitnesses(body: Body, { roles, runs }: Study, { counts }: StudyTerms): void {
  const covered = new Map<number, boolean>();
  const hasCountedPart = (row: number): boolean => {
    if (!covered.has(row)) {
      covered.set(row, false);
      covered.set(row, runs.get(row)?.parts.some((part) => counts(part.row) || hasCountedPart(part.row)) === true);
    }
    return covered.get(row) === true;
  };
  for (const row of runs.keys()) {
    if (body.summaryLabel(row) === undefined && counts(row) && !hasCountedPart(row)) roles[row] = 'data';
  }
  for (const [row, role] of roles.entries()) if (role === 'suspect' && !counts(row)) roles[row] = 'data';
}
