import type { Source } from '@tallyline/csv';
import type { UnpackOptions } from '../archive/unpack.ts';
import { findWorkbookPart } from '../archive/zip-contents.ts';
import { readZipDirectory } from '../archive/zip-directory.ts';
import { readMergedRanges, withMergedCells } from './merged.ts';
import { Parts, type Relation } from './parts.ts';
import { forEachTag } from './pieces.ts';
import { type Lookups, readSheet, type SheetRow } from './sheet.ts';
import { SharedStrings, unescapeText } from './strings.ts';
import { readStyles } from './styles.ts';
import { damagedWorkbook } from './xml.ts';

export interface Workbook {
  /** At least one, in the order of their tabs. Chart sheets are left out. */
  sheets: { name: string; hidden: boolean }[];
  /** Streams a sheet in batches. It may be called again, and the shared strings are then not read again. */
  rows(sheetIndex: number): AsyncIterable<SheetRow[]>;
}

export async function openWorkbook(source: Source, options: UnpackOptions): Promise<Workbook> {
  const entries = await readZipDirectory(source);
  const parts = new Parts(source, entries, options);
  const main = findWorkbookPart(entries) ?? 'xl/workbook.xml';
  const relations = await parts.relationsOf(main);

  const sheets: Workbook['sheets'] = [];
  const paths: string[] = [];
  const settings = { date1904: false, recalculates: false };
  await forEachTag(parts.read(main), 'workbook|definedName', (tag) => {
    const isOn = (flag: string): boolean => tag.opens && ['1', 'true'].includes(tag.attribute(flag) ?? '');
    if (tag.name === 'workbookPr') settings.date1904 ||= isOn('date1904');
    if (tag.name === 'calcPr') settings.recalculates ||= isOn('fullCalcOnLoad');
    if (tag.name !== 'sheet' || !tag.opens) return;
    const relation = relations.get(tag.attribute('id') ?? '');
    if (relation?.kind !== 'worksheet' || paths.includes(relation.path)) return;
    sheets.push({
      name: unescapeText(tag.attribute('name') ?? ''),
      hidden: /hidden/i.test(tag.attribute('state') ?? ''),
    });
    paths.push(relation.path);
  });
  if (sheets.length === 0) throw damagedWorkbook('it has no sheet of cells');

  let lookups: Lookups | undefined;
  return {
    sheets,
    async *rows(sheetIndex: number): AsyncIterable<SheetRow[]> {
      const path = paths[sheetIndex];
      if (path === undefined) throw new RangeError(`The workbook has no sheet at index ${sheetIndex}`);
      lookups ??= { ...settings, ...(await readLookups(parts, [...relations.values()])) };
      yield* withMergedCells(readSheet(parts.read(path), lookups), () => readMergedRanges(parts.preview(path)));
    },
  };
}

async function readLookups(parts: Parts, relations: Relation[]): Promise<Pick<Lookups, 'strings' | 'styles'>> {
  // Some writers name these parts without writing them.
  const [stylesPart, stringsPart] = ['styles', 'sharedStrings'].map((wanted) =>
    parts.find(relations.find(({ kind }) => kind === wanted)?.path ?? `xl/${wanted}.xml`),
  );
  const strings = new SharedStrings();
  if (stringsPart) await strings.load(parts.read(stringsPart.name), stringsPart.size);
  return { strings, styles: stylesPart ? await readStyles(parts.read(stylesPart.name)) : [] };
}
