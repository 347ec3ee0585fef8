export const MAX_DIGITS = 38;

/** An exact decimal, in units of 10^-38, so that any two add up with no rescaling. */
export type Amount = bigint;

const POWERS = Array.from({ length: 2 * MAX_DIGITS + 1 }, (_, exponent) => 10n ** BigInt(exponent));

/** `units` × 10^-`scale`, for a scale from -38 to 38. */
export const amountOf = (units: bigint, scale: number): Amount => units * (POWERS[MAX_DIGITS - scale] as bigint);

/** The shortest plain decimal: no exponent, no trailing zeros. */
export function formatAmount(amount: Amount): string {
  const digits = (amount < 0n ? -amount : amount).toString().padStart(MAX_DIGITS + 1, '0');
  const point = digits.length - MAX_DIGITS;
  let end = digits.length;
  while (end > point && digits[end - 1] === '0') end--;
  const whole = amount < 0n ? `-${digits.slice(0, point)}` : digits.slice(0, point);
  return end === point ? whole : `${whole}.${digits.slice(point, end)}`;
}
