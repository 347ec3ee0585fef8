// The project's decimal arithmetic. It has no imports, so the page can share it.

/** The most digits that a number in a file, a constant or a product may have. Sums may have more. */
export const MAX_DIGITS = 38;

/** An exact decimal, in units of 10^-38. All have that one scale, so `+`, `-` and `<` work on them as they are. */
export type Decimal = bigint;

const MEAN_PLACES = 10;
const POWERS = Array.from({ length: 2 * MAX_DIGITS + 1 }, (_, exponent) => 10n ** BigInt(exponent));
const SCALES = POWERS.map(Number);
const power = (exponent: number): bigint => POWERS[exponent] as bigint;
const abs = (value: bigint): bigint => (value < 0n ? -value : value);

/** `units` × 10^-`scale`, for a scale from -38 to 38. */
export const decimalOf = (units: bigint, scale: number): Decimal => units * power(MAX_DIGITS - scale);

/** The digits after the point of a plain decimal such as `-12.50`. */
export const placesOf = (text: string): number => text.split('.')[1]?.length ?? 0;

/** Reads a plain decimal such as `-12.50`, with up to 38 places. */
export const parseDecimal = (text: string): Decimal => decimalOf(BigInt(text.replace('.', '')), placesOf(text));

/** The shortest plain decimal: no exponent, no trailing zeros. */
export const formatDecimal = (value: Decimal): string => formatUnits(value, MAX_DIGITS);

/** As `formatDecimal`, for `units` × 10^-`scale`. A number must be a safe integer. */
export function formatUnits(units: bigint | number, scale: number): string {
  // A decimal of up to 15 digits is the shortest text of the double nearest to it, and from 10^-6 up has no exponent.
  if (typeof units === 'number' && Math.abs(units) < 1e15 && scale <= 6)
    return String(units / (SCALES[scale] as number));
  const digits = String(units < 0 ? -units : units).padStart(scale + 1, '0');
  const point = digits.length - scale;
  let end = digits.length;
  while (end > point && digits[end - 1] === '0') end--;
  const whole = units < 0 ? `-${digits.slice(0, point)}` : digits.slice(0, point);
  return end === point ? whole : `${whole}.${digits.slice(point, end)}`;
}

/** Whether it can be written in 38 digits, not counting a lone zero before the point. */
export function fitsDigits(value: Decimal): boolean {
  const wholeDigits = String(abs(value)).length - MAX_DIGITS;
  return wholeDigits <= 0 || (wholeDigits <= MAX_DIGITS && value % power(wholeDigits) === 0n);
}

/** Undefined if the exact product takes more than 38 digits. */
export function multiply(a: Decimal, b: Decimal): Decimal | undefined {
  const exact = a * b;
  const product = exact / power(MAX_DIGITS);
  return product * power(MAX_DIGITS) === exact && fitsDigits(product) ? product : undefined;
}

/** The quotient for a positive `count`, rounded half to even at 10 places. */
export function mean(sum: Decimal, count: Decimal): Decimal {
  const dividend = abs(sum) * power(MEAN_PLACES);
  const [quotient, twiceRest] = [dividend / count, 2n * (dividend % count)];
  const roundsUp = twiceRest > count || (twiceRest === count && quotient % 2n === 1n);
  const units = roundsUp ? quotient + 1n : quotient;
  return decimalOf(sum < 0n ? -units : units, MEAN_PLACES);
}
