// The tables of an HTML page, which many systems save under the name .xls. As in Excel, they make one sheet together.
import { JobError } from '@tallyline/contracts/errors';
import {
  type Chunks,
  corrupt,
  inBlocks,
  MAX_COLUMNS,
  MAX_RECORD_BYTES,
  streamDecoder,
  unsupported,
} from '@tallyline/csv';
import { Parser } from 'htmlparser2';
import type { Contents } from './contents.ts';
import { styleOf } from './sheets/number-formats.ts';
import { type Cell, numberCell, SheetBuilder } from './sheets/rows.ts';
import { detached, plainNumber } from './sheets/values.ts';
import type { SheetRow, Workbook } from './sheets/workbook.ts';

type Attributes = Record<string, string | undefined>;

interface OpenCell {
  text: string;
  attributes: Attributes;
}

interface OpenTable {
  /** Those of the row being read. */
  cells: OpenCell[];
  inCell: boolean;
  /** For each column, how many more rows a cell above covers. */
  covered: number[];
}

const PIECE_BYTES = 16 << 10;
const MAX_TABLE_DEPTH = 32;
/** The parser keeps a list of the open elements, and holds a tag or comment until it ends. */
const MAX_OPEN_ELEMENTS = 10_000;
const MAX_TAG_LENGTH = 16 << 20;
const UNSHOWN = new Set(['script', 'style', 'title', 'xml', 'select', 'rt']);
const BREAKS = new Set(['br', 'p', 'div', 'li']);
/** A figure with a currency or sign around it, but not a date such as `1.8.2023`. */
const FIGURE = /^(?!\d{1,2}\.\d{1,2}\.|\d{4}\.\d{1,2}\.)(\D{0,8}?)\d[\d.,\s']*(?:E[+-]\d+)?(\D{0,8})$/;

const pastLimit = (what: string): Error =>
  new JobError('LIMIT_EXCEEDED', `The page has ${what}. Save the table as CSV.`);

export async function openHtml({ text }: Contents): Promise<Workbook> {
  return { sheets: [{ name: 'Sheet1', hidden: false }], rows: () => readPage(text(true)) };
}

async function* readPage(html: Chunks): AsyncIterable<SheetRow[]> {
  const page = new Page();
  const parser = new Parser(page);
  const decode = streamDecoder('utf-8');
  let length = 0;
  for await (const block of inBlocks(html, PIECE_BYTES)) {
    const text = decode(block);
    parser.write(text);
    length += text.length;
    if (length - parser.endIndex > MAX_TAG_LENGTH) throw pastLimit(`a tag of over ${MAX_TAG_LENGTH} characters`);
    yield* page.sheet.take();
  }
  if (page.tables.length > 0) throw corrupt('The page is cut short: a <table> never ends');
  if (page.sheet.row.line === 0) throw unsupported('The file is an HTML page with no table');
}

/** Turns the parser's events into rows. */
class Page {
  readonly sheet = new SheetBuilder();
  /** From the outermost in. */
  readonly tables: OpenTable[] = [];
  #openElements = 0;
  #unshown = 0;
  #rowLength = 0;

  onopentag(name: string, attributes: Attributes): void {
    if (++this.#openElements > MAX_OPEN_ELEMENTS) throw pastLimit(`over ${MAX_OPEN_ELEMENTS} elements open at once`);
    const table = this.tables.at(-1);
    if (UNSHOWN.has(name)) this.#unshown++;
    else if (BREAKS.has(name)) this.ontext(' ');
    else if (name === 'tr') this.#endRow();
    else if (name === 'table') {
      if (this.tables.push({ cells: [], inCell: false, covered: [] }) > MAX_TABLE_DEPTH) {
        throw pastLimit(`tables nested over ${MAX_TABLE_DEPTH} deep`);
      }
    } else if (table && (name === 'td' || name === 'th')) {
      if (table.cells.push({ text: '', attributes }) > MAX_COLUMNS) throw pastLimit(`over ${MAX_COLUMNS} columns`);
      table.inCell = true;
    }
  }

  ontext(text: string): void {
    const table = this.tables.at(-1);
    const cell = table?.inCell && this.#unshown === 0 ? table.cells.at(-1) : undefined;
    if (!cell) return;
    cell.text += text;
    this.#rowLength += text.length;
    if (this.#rowLength > MAX_RECORD_BYTES) throw pastLimit(`a row of over ${MAX_RECORD_BYTES} characters`);
  }

  onclosetag(name: string): void {
    this.#openElements--;
    const table = this.tables.at(-1);
    if (UNSHOWN.has(name)) this.#unshown--;
    else if (table && (name === 'td' || name === 'th')) table.inCell = false;
    else if (name === 'tr' || name === 'table') this.#endRow();
    if (name !== 'table') return;
    this.tables.pop();
    if (this.tables.length > 0 || this.sheet.row.cells.length === 0) return;
    this.sheet.beginRow();
    this.sheet.endRow();
  }

  #endRow(): void {
    const table = this.tables.at(-1);
    if (!table || table.cells.length === 0) return;
    const cells = table.cells.splice(0);
    table.inCell = false;
    const outer = this.tables.at(-2)?.cells.at(-1);
    const filled = outer ? cells.filter(({ text }) => text.trim() !== '') : [];
    // A table inside a cell is either the real one, in a frame, or only sets out that cell's text.
    if (outer && filled.length < 2) {
      outer.text += ` ${filled[0]?.text ?? ''}`;
      return;
    }

    const { covered } = table;
    let column = 0;
    this.#rowLength = 0;
    this.sheet.beginRow();
    for (const cell of cells) {
      while ((covered[column] ?? 0) > 0) column++;
      const [columns, rows] = [spanOf(cell.attributes.colspan), spanOf(cell.attributes.rowspan)];
      this.sheet.put(column, cellOf(cell), rows - 1);
      const end = Math.min(column + columns, MAX_COLUMNS);
      if (rows > 1) for (let at = column; at < end; at++) covered[at] = rows;
      column = end;
    }
    for (let at = 0; at < covered.length; at++) covered[at] = (covered[at] ?? 0) - 1;
    this.sheet.endRow();
  }
}

const spanOf = (text = ''): number => Math.max(1, Number.parseInt(text, 10) || 1);

/** LibreOffice and Excel write a number's full value in an attribute, beside the rounded text that they show. */
function cellOf({ text: written, attributes }: OpenCell): Cell {
  const text = detached(written.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, ''));
  const { sdval, sdnum = '', 'x:num': excelValue } = attributes;
  if (sdval) return numberCell(sdval.replace(',', '.'), styleOf(localeFree(sdnum, text)));
  const figure = excelValue ? FIGURE.exec(text) : null;
  const number = figure && plainNumber(excelValue as string);
  if (!number) return { text };
  const unit = `${figure[1]}${figure[2]}`.replace(/[\s()+-]/g, '');
  return { text: number, isNumber: true, style: { shown: 'number', unit, indent: 0 } };
}

/** `sdnum` is two locales and a format. That may have its locale's own letters, as in `TT.MM.JJJJ` and `Standard`. */
function localeFree(sdnum: string, text: string): string {
  const format = sdnum.split(';').slice(2).join(';');
  return /^\D*[\d.,\s]+\D*$/.test(text) && !/[0#]|MM/.test(format) ? '0' : format.replace(/JJ|AA/, 'YY');
}
