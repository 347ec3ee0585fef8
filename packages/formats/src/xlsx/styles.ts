import { JobError } from '@tallyline/contracts/errors';
import type { Chunks } from '@tallyline/csv';
import { forEachTag } from './pieces.ts';

/** What a cell's format makes of its number. */
export type Shown = 'number' | 'date' | 'time';

export interface CellStyle {
  shown: Shown;
  /** The text that the format writes beside a number, such as `€` or `kg`, or ''. */
  unit: string;
  /** In steps from the cell's edge. */
  indent: number;
}

type Format = Omit<CellStyle, 'indent'>;

/** Excel itself stops at 65,490. */
const MAX_FORMATS = 1 << 20;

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

const builtIn = (id: number): Format => ({
  shown: BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? 'number',
  unit: '',
});

/** By the index that a cell's `s` attribute holds. */
export async function readStyles(xml: Chunks): Promise<CellStyle[]> {
  const custom = new Map<number, Format>();
  const formats: { id: number; indent: number }[] = [];
  let section = '';
  await forEachTag(xml, '\\w+', (tag) => {
    if (tag.name === 'cellXfs' || tag.name === 'numFmts') section = tag.closes ? '' : tag.name;
    if (!tag.opens) return;
    if (section === 'cellXfs' && tag.name === 'xf') formats.push({ id: Number(tag.attribute('numFmtId')), indent: 0 });
    const last = formats.at(-1);
    if (section === 'cellXfs' && tag.name === 'alignment' && last) last.indent = Number(tag.attribute('indent')) || 0;
    if (section === 'numFmts' && tag.name === 'numFmt') {
      const code = tag.attribute('formatCode') ?? '';
      const shown = shownByCode(code);
      custom.set(Number(tag.attribute('numFmtId')), { shown, unit: shown === 'number' ? unitByCode(code) : '' });
    }
    if (formats.length + custom.size > MAX_FORMATS) {
      throw new JobError('LIMIT_EXCEEDED', `The workbook has over ${MAX_FORMATS} formats. Save the sheet as CSV.`);
    }
  });
  return formats.map(({ id, indent }) => ({ ...(custom.get(id) ?? builtIn(id)), indent }));
}
