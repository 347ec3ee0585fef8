// OpenDocument spreadsheets. All their sheets lie in one XML document, which is zipped in .ods and plain in .fods.
import { JobError } from '@tallyline/contracts/errors';
import { type Chunks, MAX_COLUMNS, unpacksTooFar, unsupported } from '@tallyline/csv';
import { readZipDirectory } from './archive/zip-directory.ts';
import { readZipEntry } from './archive/zip-entry.ts';
import type { Contents } from './contents.ts';
import { type Cell, damagedWorkbook, numberCell, SheetBuilder } from './sheets/rows.ts';
import { addsUpItsColumn, fromOpenFormula } from './sheets/sums.ts';
import { detached, isoMoment } from './sheets/values.ts';
import type { SheetRow, Workbook } from './sheets/workbook.ts';
import { forEachTag, tagsNamed, xmlPieces } from './xml/pieces.ts';
import type { Tags } from './xml/tags.ts';

/** A row is written once however often it repeats, so a few bytes could otherwise stand for endless work. */
const MAX_REPEATED_ROWS = 1 << 20;
const MAX_SHEETS = 10_000;
const CUTS = 'table-row|style|table';

export async function openOds({ source, options }: Contents): Promise<Workbook> {
  const entries = await readZipDirectory(source);
  const [manifest, content] = ['META-INF/manifest.xml', 'content.xml'].map((part) =>
    entries.find(({ name }) => name === part),
  );
  if (!manifest || !content) throw damagedWorkbook('content.xml is missing');
  if (manifest.size + content.size > options.maxUnpackedBytes) throw unpacksTooFar(options.maxUnpackedBytes);
  await forEachTag(readZipEntry(source, manifest), 'file-entry', ({ name }) => {
    if (name === 'encryption-data') throw unsupported('The workbook has a password', 'Save it without one.');
  });
  return openDocument((reports) => readZipEntry(source, content, reports ? options.onProgress : undefined));
}

export const openFlatOds = ({ text }: Contents): Promise<Workbook> => openDocument(text);

async function openDocument(xml: Contents['text']): Promise<Workbook> {
  const sheets: Workbook['sheets'] = [];
  const hiddenStyles = new Set<string | undefined>();
  let style: string | undefined;
  let isSpreadsheet = false;
  for await (const piece of xmlPieces(xml(false), CUTS)) {
    for (const tag of tagsNamed(piece, 'style|table-properties|spreadsheet|table')) {
      if (tag.name === 'style') style = tag.attribute('name');
      if (tag.name === 'table-properties' && tag.attribute('display') === 'false') hiddenStyles.add(style);
      isSpreadsheet ||= tag.name === 'spreadsheet';
      if (tag.name !== 'table') continue;
      sheets.push({
        name: detached(tag.attribute('name') ?? ''),
        hidden: hiddenStyles.has(tag.attribute('style-name')),
      });
    }
    if (sheets.length + hiddenStyles.size > MAX_SHEETS) {
      throw new JobError('LIMIT_EXCEEDED', `The workbook has over ${MAX_SHEETS} sheets.`);
    }
  }
  if (!isSpreadsheet) throw unsupported('The file is an OpenDocument text, presentation or drawing');
  if (sheets.length === 0) throw damagedWorkbook('it has no sheet of cells');
  return { sheets, rows: (index) => readTable(xml(true), index) };
}

async function* readTable(xml: Chunks, index: number): AsyncIterable<SheetRow[]> {
  const sheet = new SheetBuilder();
  let [tables, line, repeated, ended] = [0, 0, 0, false];
  for await (const tags of xmlPieces(xml, CUTS, () => ended)) {
    while (!ended && tags.next()) {
      if (tags.name === 'table' && tags.opens) tables++;
      if (tables <= index) continue;
      ended = tags.name === 'table' && tags.closes;
      if (tags.name !== 'table-row' || !tags.opens) continue;
      const times = countIn(tags, 'number-rows-repeated');
      const row = sheet.beginRow(line + 1);
      line += times;
      if (!tags.closes) readCells(tags, sheet);
      if (row.cells.length === 0 && !row.formulas) continue;
      repeated += times - 1;
      if (repeated > MAX_REPEATED_ROWS) {
        throw new JobError('LIMIT_EXCEEDED', `The sheet repeats its rows over ${MAX_REPEATED_ROWS} times.`);
      }
      for (let copy = 0; copy < times; copy++) {
        if (copy > 0) sheet.row = { ...row, line: row.line + copy, merged: undefined };
        sheet.endRow();
        if (sheet.isFull) yield* sheet.take();
      }
    }
    yield* sheet.take();
  }
  if (!ended) throw damagedWorkbook('a sheet is cut short');
}

const countIn = (tags: Tags, attribute: string): number =>
  Math.max(1, Math.floor(Number(tags.attribute(attribute))) || 1);

function readCells(tags: Tags, sheet: SheetBuilder): void {
  for (let column = 0; tags.nextIn('table-row'); ) {
    const end = column + countIn(tags, 'number-columns-repeated');
    // A covered cell lies under a merged one. What it may still hold is not shown.
    if (tags.name === 'covered-table-cell') tags.skip();
    else if (tags.name === 'table-cell') {
      const rowsBelow = countIn(tags, 'number-rows-spanned') - 1;
      const cell = readCell(tags, column, sheet.row.line);
      const last = cell.text || cell.formula ? Math.min(end - 1, Math.max(column, MAX_COLUMNS)) : -1;
      for (let at = column; at <= last; at++) sheet.put(at, cell, rowsBelow);
    } else throw damagedWorkbook(`a row holds a <${tags.name.slice(0, 40)}>`);
    column = end;
  }
}

function readCell(tags: Tags, column: number, line: number): Cell {
  const type = tags.attribute('value-type');
  const formula = tags.attribute('formula');
  const unit = type === 'currency' ? tags.attribute('currency') : undefined;
  const isNumber = type === 'float' || type === 'currency' || type === 'percentage';
  const stored = tags.attribute(isNumber ? 'value' : `${type}-value`);
  const shown = readParagraphs(tags);

  let cell: Cell = { text: detached(type === 'string' ? stored || shown : shown) };
  // A formula that failed may be saved as the number 0, with its error as the text.
  const failed = formula !== undefined && /^(?:#[A-Z]|Err:)/.test(shown);
  if (stored && isNumber && !failed) cell = numberCell(stored, unit ? { shown: 'number', unit, indent: 0 } : undefined);
  else if (stored && type === 'date') cell.text = isoMoment(stored);
  else if (stored && type === 'boolean') cell.text = stored.toUpperCase();
  if (formula === undefined) return cell;
  const value = type === undefined && shown === '' && tags.opens ? 'missing' : 'saved';
  return { ...cell, formula: { isSum: addsUpItsColumn(fromOpenFormula(formula), column, line), value } };
}

/** A cell's text, without its comments and drawings. */
function readParagraphs(tags: Tags): string {
  const paragraphs: string[] = [];
  if (tags.closes) return '';
  while (tags.nextIn('table-cell')) {
    if (tags.name !== 'p' || tags.closes) {
      tags.skip();
      continue;
    }
    let text = tags.text();
    while (tags.next()) {
      const name: string = tags.name;
      if (name === 'p' && tags.closes) break;
      if (name === 'annotation' || name === 'ruby-text') tags.skip();
      else if (tags.opens && name === 's') text += ' '.repeat(Math.min(100, countIn(tags, 'c')));
      else if (tags.opens) text += name === 'tab' ? '\t' : name === 'line-break' ? '\n' : '';
      text += tags.textAfter();
    }
    paragraphs.push(text);
  }
  return paragraphs.join('\n');
}
