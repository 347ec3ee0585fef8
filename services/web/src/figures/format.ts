import { placesOf } from '@tallyline/contracts/decimal';

// Figures follow the reader's locale, but in Latin digits, as an exact fraction is appended as it came.
const numbers = (options: Intl.NumberFormatOptions = {}): Intl.NumberFormat =>
  new Intl.NumberFormat(undefined, { numberingSystem: 'latn', ...options });
const grouped = numbers();
const rough = numbers({ maximumFractionDigits: 1 });
const cents = numbers({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
const fine = numbers({ minimumFractionDigits: 2, maximumFractionDigits: 4 });
const compact = numbers({ notation: 'compact', maximumSignificantDigits: 3 });
const scientific = numbers({ notation: 'scientific', maximumSignificantDigits: 3 });
const percent = numbers({ style: 'percent', minimumFractionDigits: 1 });
const decimalMark = grouped.formatToParts(0.5).find((part) => part.type === 'decimal')?.value ?? '.';
const days = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeZone: 'UTC' });
const moments = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** The decimal places that line up a column of totals. Tenths are shown as cents. */
export function commonPlaces(decimals: readonly string[]): number {
  const most = Math.max(0, ...decimals.map(placesOf));
  return most === 1 ? 2 : most;
}

/** Every digit of a decimal string, grouped, and padded to `places`. Never rounds. */
export function formatExact(decimal: string, places = commonPlaces([decimal])): string {
  const [whole = '0', fraction = ''] = decimal.replace('-', '').split('.');
  const padded = fraction.padEnd(places, '0');
  return `${decimal.startsWith('-') ? '−' : ''}${grouped.format(BigInt(whole))}${padded && decimalMark}${padded}`;
}

/** To two places, or up to four for a figure below one. */
export function formatRounded(decimal: string): string {
  const format = Math.abs(Number(decimal)) < 1 ? fine : cents;
  return format.format(decimal as `${number}`).replace('-', '−');
}

export const formatCount = (count: number): string => grouped.format(count);
export const formatDay = (isoDay: string): string => days.format(new Date(isoDay));
export const formatMoment = (epochMs: number): string => moments.format(epochMs);

export function formatCompact(value: number): string {
  return (Math.abs(value) < 1e15 ? compact : scientific).format(value).replace('-', '−');
}

export function formatShare(share: number): string {
  if (share < 1 && share >= 0.9995) return `>${percent.format(0.999)}`;
  return share > 0 && share < 0.0005 ? `<${percent.format(0.001)}` : percent.format(share);
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return counted(bytes, 'byte');
  const step = Math.min(Math.floor(Math.log10(bytes) / 3), 4);
  return `${rough.format(bytes / 1000 ** step)} ${['KB', 'MB', 'GB', 'TB'][step - 1]}`;
}

export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 60_000) return `${rough.format(ms / 1000)} s`;
  const seconds = Math.round(ms / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}
