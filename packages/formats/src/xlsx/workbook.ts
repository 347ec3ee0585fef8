import type { Source } from '@tallyline/csv';
import { findWorkbookPart } from '../archive/zip-contents.ts';
import { readZipDirectory } from '../archive/zip-directory.ts';
import type { Contents } from '../contents.ts';
import { damagedWorkbook } from '../sheets/rows.ts';
import type { Workbook } from '../sheets/workbook.ts';
import { forEachTag } from '../xml/pieces.ts';
import { type MergedRange, readMergedRanges, withMergedCells } from './merged.ts';
import { Parts, type Relation } from './parts.ts';
import { type Lookups, readSheet } from './sheet.ts';
import { SharedStrings, unescapeText } from './strings.ts';
import { readStyles } from './styles.ts';

/** What takes a pass of its own to learn. A job opens its file more than once, so this is kept as long as the file is. */
const learnt = new WeakMap<Source, { lookups?: Lookups; merged: Map<string, MergedRange[]> }>();

export async function openXlsx({ source, options }: Contents): Promise<Workbook> {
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

  const known = learnt.get(source) ?? { merged: new Map<string, MergedRange[]>() };
  learnt.set(source, known);
  async function mergedRanges(path: string): Promise<MergedRange[]> {
    const ranges = known.merged.get(path) ?? (await readMergedRanges(parts.preview(path)));
    known.merged = new Map([[path, ranges]]);
    return [...ranges];
  }

  return {
    sheets,
    async *rows(sheetIndex, columns) {
      const path = paths[sheetIndex];
      if (path === undefined) throw new RangeError(`The workbook has no sheet at index ${sheetIndex}`);
      known.lookups ??= { ...settings, ...(await readLookups(parts, [...relations.values()])) };
      yield* withMergedCells(readSheet(parts.read(path), known.lookups, columns), () => mergedRanges(path));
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
