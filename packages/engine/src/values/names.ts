import type { ReadOptions } from '@tallyline/contracts';

export const MAX_NAME_LENGTH = 1000;

const ALREADY_TIDY = /^[A-Z\d][a-z\d]*(?: [A-Z\d&][a-z\d]*)*$/;

export function normalizeName(cell: string, mode: ReadOptions['normalize']): string {
  if (mode === 'none') return cell.trim();
  if (ALREADY_TIDY.test(cell)) return cell;
  return cell.trim().toLowerCase().split(/\s+/).map(capitalise).join(' ').normalize('NFC');
}

/** How headers compare: without regard to case or spacing. */
export const headerKey = (text: string): string => text.trim().replace(/\s+/g, ' ').toLowerCase().normalize('NFC');

/** Lower case without accents, for looking words up. */
export const fold = (text: string): string =>
  text
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC');

function capitalise(word: string): string {
  const [first = ''] = word;
  const upper = first.toUpperCase();
  return upper.length === first.length ? upper + word.slice(first.length) : word;
}
