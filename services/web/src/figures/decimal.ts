/** Exact arithmetic on the decimal strings that the service sends. Floats are for drawing only. */

export function placesOf(decimal: string): number {
  return decimal.split('.')[1]?.length ?? 0;
}

function toUnits(decimal: string, places: number): bigint {
  const [whole = '0', fraction = ''] = decimal.split('.');
  return BigInt(whole + fraction.padEnd(places, '0'));
}

function fromUnits(units: bigint, places: number): string {
  const digits = (units < 0n ? -units : units).toString().padStart(places + 1, '0');
  const point = digits.length - places;
  return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${places > 0 ? '.' : ''}${digits.slice(point)}`;
}

export function sum(decimals: readonly string[]): string {
  const places = decimals.reduce((most, decimal) => Math.max(most, placesOf(decimal)), 0);
  const units = decimals.reduce((total, decimal) => total + toUnits(decimal, places), 0n);
  return fromUnits(units, places);
}

/** What is left of `whole` without `parts`. */
export function remainder(whole: string, parts: readonly string[]): string {
  const taken = sum(parts);
  return sum([whole, taken.startsWith('-') ? taken.slice(1) : `-${taken}`]);
}
