import type { ReadOptions } from '@tallyline/client';

export interface Filter {
  key: number;
  column: string;
  value: string;
}

/** The options that the form edits as text. An empty one is left to the service. */
export type Setting = keyof Pick<
  ReadOptions,
  | 'groupBy'
  | 'sum'
  | 'date'
  | 'sheet'
  | 'decimal'
  | 'dateOrder'
  | 'delimiter'
  | 'header'
  | 'charset'
  | 'from'
  | 'to'
  | 'period'
  | 'normalize'
>;
export type Changes = Partial<Record<Setting, string>>;

export function filtersOf({ filters = {} }: ReadOptions): Filter[] {
  return Object.entries(filters)
    .flatMap(([column, values]) => [values].flat().map((value) => ({ column, value })))
    .map((filter, key) => ({ ...filter, key }));
}

/** Filters on one column are alternatives; filters on different columns must all hold. */
export function applyChanges(options: ReadOptions, changes: Changes, filters: readonly Filter[]): ReadOptions {
  const byColumn = new Map<string, string[]>();
  for (const { column, value } of filters) byColumn.set(column, [...(byColumn.get(column) ?? []), value.trim()]);
  const merged = {
    ...options,
    ...changes,
    ...(changes.header && { header: changes.header === 'true' }),
    filters: byColumn.size > 0 ? Object.fromEntries(byColumn) : '',
  };
  return Object.fromEntries(Object.entries(merged).filter(([, value]) => value !== ''));
}
