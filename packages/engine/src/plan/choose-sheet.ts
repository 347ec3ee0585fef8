import { JobError } from '@tallyline/contracts/errors';
import { listed, quoted } from '../wording.ts';
import { namedColumns } from './column-labels.ts';
import type { Plan } from './plan.ts';
import { filledCells, type Sample } from './sample.ts';
import type { Sheets } from './sheet-samples.ts';
import { hasValues } from './tables/stacked.ts';
import { holdsUsualName, namesGroup } from './vocabulary.ts';

export interface Attempt {
  sample: Sample;
  outcome: Plan | JobError;
}

const DASHBOARD = /dashboard|overview|kpi|cover|highlights|übersicht|tableau de bord|resumen/i;
/** A sheet with this many rows of values is data, whatever it is called. */
const MANY_ROWS = 50;

/** Takes the first sheet that holds a table. Notes, covers and empty templates are passed over, as is a dashboard. */
export async function chooseSheet({ names, samples }: Sheets, attempt: (sample: Sample) => Attempt): Promise<Attempt> {
  const passed: Attempt[] = [];
  let first: Attempt | undefined;
  for await (const sample of samples) {
    const tried = attempt(sample);
    if (!holdsTable(tried)) passed.push(tried);
    else if (!first && !mayBeDashboard(tried)) return offerOthers(tried, names);
    else if (first && outweighs(tried, first)) return offerOthers(tried, names);
    else first ??= tried;
  }
  const chosen =
    first ??
    passed.find(({ outcome }) => outcome instanceof JobError && outcome.code === 'COLUMN_NOT_FOUND') ??
    passed.find(({ outcome }) => !(outcome instanceof JobError)) ??
    passed[0];
  if (!chosen) throw new JobError('NO_VALID_ROWS', 'The workbook shows no sheet.');
  return offerOthers(chosen, names);
}

function holdsTable({ sample, outcome }: Attempt): boolean {
  if (outcome instanceof JobError) return outcome.code === 'COLUMN_AMBIGUOUS';
  return sample.rows.some((row) => row.line >= outcome.table.firstLine && filledCells(row).length > 1);
}

const sizeOf = ({ sample }: Attempt): number => sample.rows.filter(hasValues).length;

const nameOf = ({ sample: { input } }: Attempt): string => (input.kind === 'sheet' ? input.sheetName : '');

/** The options named its columns, or they have their usual names. */
function hasKnownColumns({ outcome }: Attempt): boolean {
  if (outcome instanceof JobError) return false;
  const { names, keys, inputs } = outcome.table;
  if (namedColumns(outcome.options).length > 0) return true;
  return namesGroup(names[keys[0] ?? -1] ?? '') && holdsUsualName(names[inputs[0] ?? -1] ?? '', 'sum');
}

const mayBeDashboard = (tried: Attempt): boolean =>
  (DASHBOARD.test(nameOf(tried)) || !hasKnownColumns(tried)) && sizeOf(tried) < MANY_ROWS;

/** A later sheet must be clearly the data: it displaces a result only with a result of its own. */
function outweighs(later: Attempt, first: Attempt): boolean {
  if (hasKnownColumns(later)) return sizeOf(later) > sizeOf(first) || !hasKnownColumns(first);
  if (later.outcome instanceof JobError && !(first.outcome instanceof JobError)) return false;
  return !hasKnownColumns(first) && DASHBOARD.test(nameOf(first)) && sizeOf(later) > sizeOf(first);
}

function offerOthers(chosen: Attempt, names: readonly string[]): Attempt {
  const { sample, outcome } = chosen;
  if (names.length < 2) return chosen;
  if (outcome instanceof JobError) {
    const message = `${outcome.message} To read another sheet, set sheet to one of ${listed(names)}.`;
    const choices = [...outcome.choices, { option: 'sheet', candidates: [...names] }];
    return { sample, outcome: new JobError(outcome.code, message, choices, outcome.place) };
  }
  const name = nameOf(chosen);
  const others = names.filter((other) => other !== name);
  const warning = {
    code: 'SEVERAL_SHEETS',
    message: `Only the sheet ${quoted(name)} was read, not ${listed(others)}. Set sheet to choose another.`,
    choices: [{ option: 'sheet', candidates: [name, ...others] }],
  };
  return { sample, outcome: { ...outcome, warnings: [warning, ...outcome.warnings] } };
}
