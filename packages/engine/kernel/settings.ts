// The plan, as far as the kernel needs it. Columns are byte offsets into a row's list of separators.
import { DELIMITERS, QUOTES } from './vectors';

export let nameColumn: usize = 0;
export let sumColumn: usize = 0;
export let dateColumn: usize = 0;
export let hasDates = false;
export let hasPeriods = false;
export let width: usize = 0;
export let usedWidth: usize = 0;
export let usualWidth: usize = 0;
export let filterCount: u32 = 0;

export function setDialect(delimiter: i8, quote: i8): void {
  v128.store(DELIMITERS, i8x16.splat(delimiter));
  v128.store(QUOTES, i8x16.splat(quote));
}

/** `date` is -1 without a date column. The host writes the filters' columns to FILTER_COLUMNS. */
export function setColumns(name: i32, sum: i32, date: i32, filters: i32, periods: bool): void {
  nameColumn = 2 * name;
  sumColumn = 2 * sum;
  dateColumn = 2 * date;
  hasDates = date >= 0;
  filterCount = filters;
  hasPeriods = periods;
}

export function setWidths(used: i32, header: i32, usual: i32): void {
  usedWidth = 2 * used;
  width = 2 * header;
  usualWidth = 2 * usual;
}
