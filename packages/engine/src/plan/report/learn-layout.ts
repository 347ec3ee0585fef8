import { headerKey } from '../../values/names.ts';
import { plainFigure } from '../../values/numbers.ts';
import { isSureLabel } from '../../values/summary-labels.ts';
import { SECTION } from '../column-labels.ts';
import type { ColumnRanking } from '../columns/ranking.ts';
import { fitsRule, isBlankCell, type Layout, type PrintedRow, type RowRole, type RowRule } from '../layout.ts';
import { holdsRecords, type Plan } from '../plan.ts';
import { filledCells, positionAt, type Sample } from '../sample.ts';
import type { LocatedTable } from '../tables/locate.ts';
import { Body } from './body.ts';
import type { Study } from './findings.ts';
import { isUnfinished, rulesOf } from './rules.ts';
import { studyRows } from './study.ts';

type Terms = Pick<Plan, 'options' | 'table' | 'decimals'>;

const MAX_STUDIED_COLUMNS = 3;
const HEAD_ROWS = 2;

/** Studies the sampled rows of a table, and turns what it finds into marks for them and rules for the rest. */
export function learnLayout(sample: Sample, located: LocatedTable, ranking: ColumnRanking, terms: Terms): Layout {
  // Records are no report, and a scan does not see the cells that a rule would test.
  if (holdsRecords(sample.input))
    return { marks: {}, rules: [], end: null, firstSection: '', head: [], unsampled: null };
  const { options, table, decimals } = terms;
  const endsEarly = located.end < sample.rows.length;
  const complete = endsEarly || sample.isWhole;
  const findsSums = options.summaryRows !== 'count';
  const titles = sample.rows.slice(located.start, located.header ?? located.firstData);
  const body = new Body(located.rows, {
    span: located.columns,
    keys: table.keys.filter((column) => column !== SECTION),
    amounts: studiedColumns(located, ranking, terms),
    date: table.date,
    decimal: decimals[0] ?? '.',
  });
  const study = studyRows(body, {
    complete,
    findsSums,
    counts: (row) => wouldCount(body, row, terms),
    titles: titles.map(({ cells }) => cells),
    wantsSections: table.keys.includes(SECTION),
  });

  const hasNeighbour = located.columns.length < located.names.length;
  const rules = complete || study.isPlain ? [] : rulesOf(body, study);
  if (hasNeighbour && !complete) rules.unshift({ role: 'title', blank: located.columns.slice(0, 8), filled: [] });
  const roles = rules.length === 0 ? study.roles : study.roles.map((_, row) => roleOf(body, study, rules, row));
  const positionOf = (row: number): number => positionAt(sample, located.firstData + row);
  const marks: Layout['marks'] = {};
  for (const [row, role] of roles.entries()) {
    // Beside another table, a row's first cell may be that table's label, so each row needs a mark.
    if (hasNeighbour) marks[positionOf(row)] = body.filled(row).length === 0 ? 'title' : role;
    else if (role !== (study.isPlain ? 'data' : unmarkedRole(body, rules, row, terms))) marks[positionOf(row)] = role;
  }

  // The first row may yet prove to be the total of all the others.
  const data = body.mainFigures.slice(1).filter(({ row }) => roles[row] === 'data');
  const unsampled = {
    largest: Math.max(0, ...data.map(({ value }) => Math.abs(value))),
    areChecked: false,
    isAllDated: table.date !== null && data.every(({ row }) => !isBlankCell(body.cell(row, table.date as number))),
  };
  const lastTitle = titles.map(filledCells).findLast((cells) => cells.length > 0);
  return {
    marks,
    rules,
    end: endsEarly ? positionAt(sample, located.end) : null,
    firstSection: lastTitle?.length === 1 && roles.includes('heading') ? (lastTitle[0] as string) : '',
    head: body.mainFigures
      .slice(0, roles.includes('summary') || !complete ? HEAD_ROWS : 0)
      .map(({ row }) => printedRow(body, row, positionOf(row), roles[row] === 'summary', terms)),
    unsampled: complete || !findsSums ? null : unsampled,
  };
}

/** A subtotal shows best in a column of amounts, so one is studied even if the query only counts rows or pieces. */
function studiedColumns(located: LocatedTable, ranking: ColumnRanking, { table }: Terms): number[] {
  const inputs = table.inputs.slice(0, MAX_STUDIED_COLUMNS);
  if (inputs.some((column) => !['price', 'ratio', 'quantity', 'balance'].includes(ranking.kindOf(column))))
    return inputs;
  const others = located.columns.filter((column) => !table.keys.includes(column));
  return [...new Set([...inputs, ...ranking.suggestions(others).measures.slice(0, 1)])];
}

/** Whether the row has its names and passes the filters. */
function wouldCount(body: Body, row: number, { options, table }: Terms): boolean {
  const passes = ({ kind, column, values }: (typeof table.conditions)[number]): boolean =>
    kind !== 'filters' || values.some((value) => headerKey(value) === headerKey(body.cell(row, column)));
  return isNamed(body, row, options) && table.conditions.every(passes);
}

const isNamed = (body: Body, row: number, { blankNames = 'skip' }: Terms['options']): boolean =>
  blankNames !== 'skip' ||
  !body.columns.keys.some((column) => isBlankCell(body.cell(row, column) || body.rows[row]?.merged?.[column]));

const ruledRole = (body: Body, rules: readonly RowRule[], row: number): RowRole | undefined =>
  rules.find((rule) => fitsRule(rule, (column) => body.cell(row, column)))?.role;

/** What a scan takes the row for if it has no mark. Undefined where only the scan could tell. */
function unmarkedRole(
  body: Body,
  rules: readonly RowRule[],
  row: number,
  { table, options }: Terms,
): RowRole | undefined {
  const [key = -1] = body.columns.keys;
  const isLike = (name: string, column: number): boolean => headerKey(body.cell(row, column)) === headerKey(name);
  // A row that holds the key's header, and is not the whole header, may be taken for that of another table.
  if (!body.hasAmount(row) && table.names[key] && isLike(table.names[key], key) && !table.names.every(isLike))
    return undefined;
  const ruled = ruledRole(body, rules, row);
  if (options.summaryRows === 'count' || body.summaryLabel(row) === undefined) return ruled ?? 'data';
  const isSure = [table.keys[0] ?? -1, body.filled(row)[0] ?? -1].some((column) => isSureLabel(body.cell(row, column)));
  return isSure && ruled !== 'title' ? 'summary' : undefined;
}

/** A sum whose parts lie past the sample could not be proven, but its rule vouches for it. */
function roleOf(body: Body, study: Study, rules: readonly RowRule[], row: number): RowRole {
  const found = study.roles[row] as RowRole;
  if (found === 'summary') return found;
  return ruledRole(body, rules, row) === 'summary' && isUnfinished(body, study, row) ? 'summary' : found;
}

function printedRow(body: Body, row: number, position: number, isSummary: boolean, terms: Terms): PrintedRow {
  const { table, decimals, options } = terms;
  const input = table.checked?.input ?? -1;
  const column = table.inputs[input] ?? -1;
  const { line = 0, numeric } = body.rows[row] ?? {};
  return {
    position,
    line,
    label: body.label(row).slice(0, 200),
    figure: plainFigure(body.cell(row, column), numeric?.[column] ? '.' : (decimals[input] ?? '.')),
    isSummary,
    isNamed: isNamed(body, row, options),
    isDated: body.isDated(row),
  };
}
