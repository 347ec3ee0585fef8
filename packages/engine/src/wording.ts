const MAX_LISTED = 20;

/** Cuts between characters, never inside one. */
export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** A user's text, fit to stand in a one-line message. */
export const quoted = (text: string): string => JSON.stringify(shorten(text, 80));

export function listed(texts: readonly string[]): string {
  const shown = texts.slice(0, MAX_LISTED).map(quoted).join(', ');
  return texts.length > MAX_LISTED ? `${shown} and ${texts.length - MAX_LISTED} more` : shown;
}

export const figure = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

export const counted = (count: number, noun: string): string => `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;

export const ORDER_NAMES = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };
