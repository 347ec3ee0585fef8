import type { Warning } from '@tallyline/contracts';
import type { Tally } from '../classify/tally.ts';
import { partsOf } from '../groups/group-keys.ts';
import type { GroupTable } from '../groups/group-table.ts';
import type { Keys } from '../groups/keys.ts';
import { columnLabels, SECTION } from '../plan/column-labels.ts';
import type { Plan } from '../plan/plan.ts';
import { hintIn, isStatisticLabel } from '../values/summary-labels.ts';
import { counted, listed } from '../wording.ts';
import { likelyTotals } from './late-rows.ts';

/** Found in every name that is the label of a statistic or a subtotal. */
const PART_OF_A_LABEL = /total|av[eg]|me[ad]|count|mi[nt]|max|durch|moyenne/i;
/** Among more groups than this, the sample holds whole ones, and so has shown their subtotals. */
const MAX_WEIGHED_GROUPS = 10_000;
/** How many times the sample's greatest amount the rows of a group must be, on average, to pass for totals. */
const TOWERING = 20;

/** Rows and groups that were counted, but may be worked out from others. */
export function possibleSubtotals(plan: Plan, tally: Tally, departments: GroupTable): Warning | undefined {
  if (plan.options.summaryRows === 'count') return undefined;
  const code = 'POSSIBLE_SUBTOTALS';
  const choices = [{ option: 'summaryRows', candidates: ['count'] }];
  const names = [...new Set([...byName(departments.keys), ...bySize(plan, departments)])];
  const note = tally.notes.suspectRow;
  const late = likelyTotals(plan, tally);
  const line = note?.line ?? late[0]?.line;
  if (names.length > 0) {
    const key = plan.table.keys[0] ?? SECTION;
    const column = columnLabels(plan.table.names)[key];
    if (column && !plan.options.exclude)
      choices.unshift({ option: 'exclude', candidates: [JSON.stringify({ [column]: names.slice(0, 100) })] });
    const message = `Counted as departments, but perhaps worked out from the others: ${listed(names)}.`;
    return { code, message, choices, column, line };
  }
  if (line === undefined) return undefined;
  const labels = note?.examples ?? [...new Set(late.map(({ label }) => label))].slice(0, 5);
  const message = `Counted ${counted(note?.count ?? late.length, 'row')} that may be worked out from others, first on line ${line}: ${listed(labels)}.`;
  return { code, message, choices, line };
}

/** Without dates, `Toys Total` beside `Toys` may be a subtotal or a name. So may `Average`. */
function byName(departments: Keys): string[] {
  const label = /^(?:sub)?total (?=.)| (?:sub)?total$/i;
  const names: string[] = [];
  for (const key of departments.near(PART_OF_A_LABEL)) {
    const [name = ''] = partsOf(key);
    if (isStatisticLabel(name) || (label.test(name) && departments.hasFirstPart(name.replace(label, ''))))
      names.push(name);
  }
  return names;
}

/** A group of a few huge rows that has a word of totals, or equals another group or all the others together. */
function bySize({ layout: { unsampled }, table, query }: Plan, departments: GroupTable): string[] {
  const output = query.outputs[table.checked?.output ?? -1];
  if (!unsampled || !output || departments.count > MAX_WEIGHED_GROUPS) return [];
  const { figures, keys } = departments;
  const totals = Array.from({ length: departments.count }, (_, group) => Number(figures.text(group, output)));
  const towers = (total: number, group: number): boolean =>
    Math.abs(total) > TOWERING * unsampled.largest * figures.rows(group);
  if (!totals.some(towers)) return [];
  const plain = totals.filter((total, group) => !towers(total, group));
  const sums = new Set([...plain, plain.reduce((a, b) => a + b, 0)].map((total) => total.toPrecision(11)));
  return [...keys].flatMap((key, group) => {
    const [total, [name = '']] = [totals[group] as number, partsOf(key)];
    return towers(total, group) && (hintIn(name) === 'total' || sums.has(total.toPrecision(11))) ? [name] : [];
  });
}
