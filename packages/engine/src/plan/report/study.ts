import { mayBeName } from '../../values/summary-labels.ts';
import type { Figure } from '../figure.ts';
import type { Body } from './body.ts';
import type { Study, StudyTerms } from './findings.ts';
import { findFurniture } from './furniture.ts';
import { roundingOf } from './runs.ts';
import { mayHoldSums } from './screen.ts';
import { findSums } from './sums.ts';
import { dataOf, lacksUsualCell, markSuspects, sumOf, towers } from './suspects.ts';

/** Gives each sampled row its role. */
export function studyRows(body: Body, terms: StudyTerms): Study {
  const study: Study = { roles: body.rows.map(() => 'data'), runs: new Map() };
  if (terms.findsSums && mayHoldSums(body)) {
    markSums(body, study);
    markLabelled(body, study, terms);
    markResults(body, study);
    markSuspects(body, study, terms.complete);
    if (terms.complete) reconcile(body, study);
    keepSoleWitnesses(body, study, terms);
  }
  findFurniture(body, study, terms);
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
  for (const row of roles.keys()) {
    const label = body.summaryLabel(row);
    if (label === undefined || roles[row] === 'summary') continue;
    if (!mayBeName(label) || !body.hasAmount(row) || lacksUsualCell(body, roles, row)) roles[row] = 'summary';
    else if (towers(body, roles, row, 0.9)) roles[row] = complete ? 'suspect' : 'summary';
  }
}

/** `Gross profit` is one total less another. */
function markResults(body: Body, { roles, runs }: Study): void {
  if (runs.size === 0) return;
  const open: Figure[] = [];
  for (const figure of body.mainFigures) {
    const { row, value, unit } = figure;
    const run = runs.get(row);
    if (run && (run.parts[0]?.row ?? row) > row) return;
    const taken = new Set(run?.parts.map((part) => part.row));
    while (taken.has(open.at(-1)?.row ?? -1)) open.pop();
    const [from, less] = open.slice(-2);
    const isResult = !run && from && less && roles[from.row] === 'summary' && less.value !== 0;
    if (isResult && Math.abs(from.value - less.value - value) < unit / 2 && body.hint(row) && !body.isDated(row)) {
      roles[row] = 'summary';
      runs.set(row, { figure, parts: open.splice(-2), bounded: true, whole: false, repeats: false, bits: 0 });
    }
    open.push(figure);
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
