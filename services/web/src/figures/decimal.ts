// Exact sums of the decimal strings that the service sends. Floats are for drawing only.
import { type Decimal, formatDecimal, parseDecimal } from '@tallyline/contracts/decimal';

const totalOf = (decimals: readonly string[]): Decimal =>
  decimals.reduce((total, text) => total + parseDecimal(text), 0n);

export const sum = (decimals: readonly string[]): string => formatDecimal(totalOf(decimals));

/** What is left of `whole` without `parts`. */
export const remainder = (whole: string, parts: readonly string[]): string =>
  formatDecimal(parseDecimal(whole) - totalOf(parts));
