import type { CellStyle, Shown } from './workbook.ts';

/** The formats that have a number but no code in the file, East Asian and Thai ones included. */
const BUILT_IN: [first: number, last: number, shown: Shown][] = [
  [14, 17, 'date'],
  [18, 21, 'time'],
  [22, 22, 'date'],
  [27, 31, 'date'],
  [32, 33, 'time'],
  [34, 36, 'date'],
  [45, 47, 'time'],
  [50, 58, 'date'],
  [71, 74, 'date'],
  [75, 76, 'time'],
  [77, 77, 'date'],
  [78, 80, 'time'],
  [81, 81, 'date'],
];

function shownByCode(code: string): Shown {
  // Quoted and escaped text, padding, colours and currencies may hold any letter. `[h]` is elapsed hours.
  const fields = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am\/pm/gi, '');
  // Digit places make it a number, even beside a bare `USD`. Those after seconds are fractions of one.
  if (/[0#?]/.test(fields.replace(/s\]?[.,]0+/gi, 's'))) return 'number';
  if (/[dy]|mmm/i.test(fields)) return 'date';
  return /[hs]/i.test(fields) ? 'time' : /m/i.test(fields) ? 'date' : 'number';
}

/** From the code's first section, which is for positive numbers. `[$€-407]` is a currency, then a locale. */
function unitByCode(code: string): string {
  const tokens = code
    .slice(0, 255)
    .matchAll(/"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|general|e[+-]|([\p{L}\p{Sc}])|;.*/giu);
  const text = Array.from(tokens, ([, ...literals]) => literals.join('')).join('');
  return text.replace(/[\s()+-]/g, '');
}

/** A format is given by its code, or else by the number that it has in Excel. */
export function styleOf(format: string | number, indent = 0): CellStyle {
  if (typeof format === 'number') {
    return {
      shown: BUILT_IN.find(([first, last]) => format >= first && format <= last)?.[2] ?? 'number',
      unit: '',
      indent,
    };
  }
  const shown = shownByCode(format);
  return { shown, unit: shown === 'number' ? unitByCode(format) : '', indent };
}
