// Amounts that were added up though they do not mean the same: in several currencies, or debits beside credits.
import type { Warning } from '@tallyline/contracts';
import { columnsOf } from '@tallyline/contracts/measures';
import type { Tally } from '../classify/tally.ts';
import { columnLabels, labelOf } from '../plan/column-labels.ts';
import type { Plan, Qualifier } from '../plan/plan.ts';
import type { Query } from '../query/query.ts';
import { currencyOf, distinctCurrencies } from '../values/currencies.ts';
import { sideOf } from '../values/sides.ts';
import { listed, quoted } from '../wording.ts';

interface Qualified {
  column: string;
  isKey: boolean;
  values: string[];
}

function qualifierOf({ table }: Plan, tally: Tally, kind: Qualifier['kind']): Qualified | undefined {
  const index = table.qualifiers.findIndex((qualifier) => qualifier.kind === kind);
  const column = table.qualifiers[index]?.column;
  if (column === undefined) return undefined;
  const values = [...(tally.qualifiers[index] ?? [])].sort();
  return { column: columnLabels(table.names)[column] as string, isKey: table.keys.includes(column), values };
}

const addedUp = (currencies: readonly string[]): string =>
  `Amounts in ${listed(currencies)} were added up as they stand, not converted.`;

const codesOf = (named: Qualified | undefined): string[] =>
  named?.values.map((value) => currencyOf(value.toUpperCase()) ?? value) ?? [];

/** The key that is the table's currency column, if one is, and the currencies under it. */
export function currencyKeyOf(plan: Plan, tally: Tally): { column: string; codes: string[] } | undefined {
  const named = qualifierOf(plan, tally, 'currency');
  return named?.isKey ? { column: named.column, codes: codesOf(named) } : undefined;
}

/** For each of the query's inputs, the currencies that its counted cells and the currency column show. */
export function currenciesOf(plan: Plan, tally: Tally): string[][] {
  const named = qualifierOf(plan, tally, 'currency');
  const codes = codesOf(named);
  return tally.currencies.map((own) =>
    named?.isKey ? [] : own.size > 0 && codes.length < 2 ? [...own].sort() : codes,
  );
}

/** Two measures may each have a currency of its own. Only those that meet in one formula are mixed. */
export function mixtureIn(query: Query, currencies: readonly Iterable<string>[]): string[] | undefined {
  return query.formulas
    .map((formula) => (formula.op === 'position' ? [] : columnsOf(formula)))
    .map((inputs) => distinctCurrencies(inputs.flatMap((input) => [...(currencies[input] ?? [])])))
    .find((inFormula) => inFormula.length > 1);
}

export function mixedCurrencies(query: Query, currencies: readonly Iterable<string>[]): Warning | undefined {
  const seen = mixtureIn(query, currencies);
  return seen && { code: 'MIXED_CURRENCIES', message: addedUp(seen) };
}

/** As `mixedCurrencies` for one file, with the ways to keep them apart if a column tells them. */
export function mixedInFile(plan: Plan, tally: Tally): Warning | undefined {
  const { query, table, options } = plan;
  const warning = mixedCurrencies(query, currenciesOf(plan, tally));
  const labels = columnLabels(table.names);
  const { column, values = [] } = qualifierOf(plan, tally, 'currency') ?? {};
  if (!warning || !column || values.length < 2) return warning && { ...warning, column: labels[table.inputs[0] ?? -1] };
  const keys = [...table.keys.map((key) => labelOf(labels, key)), column];
  const choices = [
    { option: 'filters', candidates: values.map((value) => JSON.stringify({ ...options.filters, [column]: value })) },
    ...(keys.length <= 4 && !options.groupBy ? [{ option: 'keys', candidates: [JSON.stringify(keys)] }] : []),
  ];
  return { ...warning, message: `${addedUp(values)} Make ${quoted(column)} a key, or filter on it.`, choices, column };
}

export function signColumn(plan: Plan, tally: Tally): Warning | undefined {
  const sign = qualifierOf(plan, tally, 'sign');
  if (!sign || sign.isKey || plan.options.negate) return undefined;
  const { column, values } = sign;
  const sides = (['debit', 'credit'] as const).map((side) => values.filter((value) => sideOf(value) === side));
  if (sides.some((side) => side.length === 0)) return undefined;
  const candidates = sides.map((side) => JSON.stringify({ [column]: side.length > 1 ? side : side[0] }));
  const message =
    `The amounts have no sign, and ${quoted(column)} says which are debits and which credits. All were added up. ` +
    `To subtract the debits, set negate to ${candidates[0]}.`;
  return { code: 'SIGN_COLUMN', message, choices: [{ option: 'negate', candidates }], column };
}
