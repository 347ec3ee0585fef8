import { JobError } from '@tallyline/contracts/errors';
import type { Chunks } from '@tallyline/csv';
import { styleOf } from '../sheets/number-formats.ts';
import type { CellStyle } from '../sheets/workbook.ts';
import { forEachTag } from '../xml/pieces.ts';

/** Excel itself stops at 65,490. */
const MAX_FORMATS = 1 << 20;

/** By the index that a cell's `s` attribute holds. */
export async function readStyles(xml: Chunks): Promise<CellStyle[]> {
  const custom = new Map<number, CellStyle>();
  const formats: { id: number; indent: number }[] = [];
  let section = '';
  await forEachTag(xml, '\\w+', (tag) => {
    if (tag.name === 'cellXfs' || tag.name === 'numFmts') section = tag.closes ? '' : tag.name;
    if (!tag.opens) return;
    if (section === 'cellXfs' && tag.name === 'xf') formats.push({ id: Number(tag.attribute('numFmtId')), indent: 0 });
    const last = formats.at(-1);
    if (section === 'cellXfs' && tag.name === 'alignment' && last) last.indent = Number(tag.attribute('indent')) || 0;
    if (section === 'numFmts' && tag.name === 'numFmt') {
      custom.set(Number(tag.attribute('numFmtId')), styleOf(tag.attribute('formatCode') ?? ''));
    }
    if (formats.length + custom.size > MAX_FORMATS) {
      throw new JobError('LIMIT_EXCEEDED', `The workbook has over ${MAX_FORMATS} formats. Save the sheet as CSV.`);
    }
  });
  return formats.map(({ id, indent }) => ({ ...(custom.get(id) ?? styleOf(id)), indent }));
}
