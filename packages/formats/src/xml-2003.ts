// Excel 2003's XML, which many systems save under the name .xls.
import { JobError } from '@tallyline/contracts/errors';
import { type Chunks, MAX_COLUMNS } from '@tallyline/csv';
import type { Contents } from './contents.ts';
import { styleOf } from './sheets/number-formats.ts';
import { type Cell, damagedWorkbook, numberCell, SheetBuilder } from './sheets/rows.ts';
import { addsUpItsColumn, fromOpenFormula } from './sheets/sums.ts';
import { detached, isoMoment } from './sheets/values.ts';
import type { CellStyle, SheetRow, Workbook } from './sheets/workbook.ts';
import { tagsNamed, xmlPieces } from './xml/pieces.ts';
import type { Tags } from './xml/tags.ts';

const MAX_SHEETS_AND_STYLES = 1 << 18;
const CUTS = 'Row|Style|Worksheet';
/** Formulas name cells by their distance, so a bare `C` is the formula's own column. */
const SUM = /^=(?:(?:SUM\(|SUBTOTAL\(\d+,)(?:R(?:\[-?\d+\]|\d+)C[:,)])+|R\[-?\d+\]C(?:\+R\[-?\d+\]C)+)$/i;

type Styles = Map<string | undefined, CellStyle>;
/** The cells that are merged downwards, by their first column. */
type Covered = Map<number, { bottom: number; width: number }>;

/** A format may be a name, such as `Short Date`, in place of a code. */
function formatOf(format = ''): string {
  const named = /^(?:General|Long|Medium|Short) (?:(Date)|Time)$|^(Euro) Currency$/.exec(format);
  if (named) return named[1] ? 'd' : named[2] ? '€0' : 'h';
  return /^(?:General Number|Currency|Fixed|Standard|Percent|Scientific|Yes\/No|True\/False|On\/Off)$/.test(format)
    ? '0'
    : format;
}

export async function openXml2003({ text }: Contents): Promise<Workbook> {
  const sheets: Workbook['sheets'] = [];
  const styles: Styles = new Map();
  let style = styleOf(0);
  for await (const piece of xmlPieces(text(false), CUTS)) {
    for (const tag of tagsNamed(piece, 'Style|NumberFormat|Alignment|Worksheet|Visible')) {
      const last = sheets.at(-1);
      if (tag.name === 'Worksheet') sheets.push({ name: detached(tag.attribute('Name') ?? ''), hidden: false });
      else if (tag.name === 'Visible' && last) last.hidden = /hidden/i.test(tag.text());
      else if (tag.name === 'Alignment') style.indent = Number(tag.attribute('Indent')) || 0;
      else if (tag.name === 'NumberFormat')
        Object.assign(style, styleOf(formatOf(tag.attribute('Format')), style.indent));
      else if (tag.name === 'Style') {
        style = { ...(styles.get(tag.attribute('Parent')) ?? styleOf(0)) };
        styles.set(detached(tag.attribute('ID') ?? ''), style);
      }
    }
    if (sheets.length + styles.size > MAX_SHEETS_AND_STYLES) {
      throw new JobError('LIMIT_EXCEEDED', `The workbook has over ${MAX_SHEETS_AND_STYLES} sheets and styles.`);
    }
  }
  if (sheets.length === 0) throw damagedWorkbook('it has no sheet of cells');
  return { sheets, rows: (index) => readWorksheet(text(true), index, styles) };
}

async function* readWorksheet(xml: Chunks, index: number, styles: Styles): AsyncIterable<SheetRow[]> {
  const sheet = new SheetBuilder();
  const covered: Covered = new Map();
  let [worksheets, line, ended] = [0, 0, false];
  for await (const tags of xmlPieces(xml, CUTS, () => ended)) {
    while (!ended && tags.next()) {
      if (tags.name === 'Worksheet' && tags.opens) worksheets++;
      if (worksheets <= index) continue;
      ended = tags.name === 'Worksheet' && tags.closes;
      if (tags.name !== 'Row' || !tags.opens) continue;
      sheet.beginRow(Math.max(line + 1, wholeIn(tags, 'Index')));
      line = sheet.row.line + wholeIn(tags, 'Span');
      if (!tags.closes) readCells(tags, sheet, styles, covered);
      sheet.endRow();
      if (sheet.isFull) yield* sheet.take();
    }
    yield* sheet.take();
  }
  if (!ended) throw damagedWorkbook('a sheet is cut short');
}

const wholeIn = (tags: Tags, attribute: string): number =>
  Math.max(0, Math.floor(Number(tags.attribute(attribute))) || 0);

function readCells(tags: Tags, sheet: SheetBuilder, styles: Styles, covered: Covered): void {
  const { line } = sheet.row;
  for (let column = 0; tags.nextIn('Row'); ) {
    if (tags.name !== 'Cell') throw damagedWorkbook(`a row holds a <${tags.name.slice(0, 40)}>`);
    column = Math.max(column, wholeIn(tags, 'Index') - 1);
    // LibreOffice gives no index to a cell that follows one merged down from above.
    for (let over = covered.get(column); over && over.bottom >= line; over = covered.get(column)) column += over.width;
    const [across, rowsBelow] = [wholeIn(tags, 'MergeAcross'), wholeIn(tags, 'MergeDown')];
    sheet.put(column, readCell(tags, styles, column, line), rowsBelow);
    if (rowsBelow > 0 && column < MAX_COLUMNS) covered.set(column, { bottom: line + rowsBelow, width: 1 + across });
    column += 1 + across;
  }
}

function readCell(tags: Tags, styles: Styles, column: number, line: number): Cell {
  const style = styles.get(tags.attribute('StyleID'));
  const formula = tags.attribute('Formula');
  let cell: Cell | undefined;
  const isEmpty = tags.closes;
  while (!isEmpty && tags.nextIn('Cell')) {
    if (tags.name === 'Data') cell = readData(tags, style);
    else tags.skip();
  }
  if (formula === undefined) return cell ?? { text: '' };
  // LibreOffice writes its own kind of formula.
  const isSum = formula.startsWith('of:') ? addsUpItsColumn(fromOpenFormula(formula), column, line) : SUM.test(formula);
  const value = cell && (cell.text !== '' || cell.isNumber === undefined) ? 'saved' : 'missing';
  return { text: '', ...cell, formula: { isSum, value } };
}

function readData(tags: Tags, style: CellStyle | undefined): Cell {
  const type = tags.attribute('Type');
  let text = tags.text();
  // Rich text has HTML's tags among its words.
  const isEmpty = tags.closes;
  while (!isEmpty && tags.next() && tags.name !== 'Data') text += tags.textAfter();
  if (type === 'Number') return text.trim() === '' ? { text: '', isNumber: false } : numberCell(text, style);
  if (type === 'Boolean') return { text: text === '1' ? 'TRUE' : 'FALSE' };
  // A time alone is written as a moment of the day before the calendar begins.
  return { text: detached(type === 'DateTime' ? isoMoment(text.replace(/^1899-12-3[01]T/, '')) : text), style };
}
