import { CsvError } from './error.ts';
import type { ParseOptions } from './types.ts';

export type Shape = (cell: (index: number) => string) => object;

/** A second `Amount` becomes `Amount_2`, so that no column hides another. */
function distinct(names: readonly string[]): string[] {
  const taken = new Set(names);
  const copies = new Map<string, number>();
  return names.map((name) => {
    let copy = (copies.get(name) ?? 0) + 1;
    while (copy > 1 && taken.has(`${name}_${copy}`)) copy++;
    copies.set(name, copy);
    return copy === 1 ? name : `${name}_${copy}`;
  });
}

/** Makes the function that builds a record from its cells. */
export function shapeOf(header: readonly string[], columns: ParseOptions['columns']): Shape {
  const names = distinct(header);
  const fields = columns
    ? Object.entries(columns).map(([name, convert]) => ({ name, index: names.indexOf(name), convert }))
    : names.map((name, index) => ({ name, index, convert: undefined }));
  const absent = fields.find(({ index }) => index < 0);
  if (absent) {
    const present = names.slice(0, 50).map((name) => JSON.stringify(name.slice(0, 100)));
    throw new CsvError('COLUMN_NOT_FOUND', `There is no column "${absent.name}". There are ${present.join(', ')}.`);
  }
  // A copy of this has every key as its own, so even `__proto__` is then assigned like any other.
  // It goes through JSON because V8 keeps a wide object that is built key by key as a hash table, slow to copy.
  const blank: Record<string, unknown> = JSON.parse(
    JSON.stringify(Object.fromEntries(fields.map(({ name }) => [name, '']))),
  );
  return (cell) => {
    const record = { ...blank };
    for (const { name, index, convert } of fields) record[name] = convert ? convert(cell(index)) : cell(index);
    return record;
  };
}
