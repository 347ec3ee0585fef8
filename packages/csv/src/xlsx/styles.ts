import { JobError } from '@tallyline/contracts/errors';
import type { Chunks } from '../chunks.ts';
import { forEachTag } from './pieces.ts';

/** What a cell's format makes of its number. */
export type Shown = 'number' | 'date' | 'time';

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

/** By the index that a cell's `s` attribute holds. */
export async function readStyles(xml: Chunks): Promise<Shown[]> {
  const custom = new Map<number, Shown>();
  const formats: number[] = [];
  let section = '';
  await forEachTag(xml, '\\w+', (tag) => {
    if (tag.name === 'cellXfs' || tag.name === 'numFmts') section = tag.closes ? '' : tag.name;
    if (!tag.opens) return;
    if (section === 'cellXfs' && tag.name === 'xf') formats.push(Number(tag.attribute('numFmtId')));
    if (section === 'numFmts' && tag.name === 'numFmt') {
      custom.set(Number(tag.attribute('numFmtId')), shownByCode(tag.attribute('formatCode') ?? ''));
    }
    if (formats.length + custom.size > MAX_FORMATS) {
      throw new JobError('LIMIT_EXCEEDED', `The workbook has over ${MAX_FORMATS} formats. Save the sheet as CSV.`);
    }
  });
  return formats.map(
    (id) => custom.get(id) ?? BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? 'number',
  );
}
