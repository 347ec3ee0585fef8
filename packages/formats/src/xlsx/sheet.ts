import type { Chunks } from '@tallyline/csv';
import { type Cell, damagedWorkbook, numberCell, putCell, SheetBuilder } from '../sheets/rows.ts';
import { columnOf, detached, lettersOf } from '../sheets/values.ts';
import type { CellStyle, SheetRow } from '../sheets/workbook.ts';
import { xmlPieces } from '../xml/pieces.ts';
import { Tags } from '../xml/tags.ts';
import { Formulas } from './formulas.ts';
import { readRichText, type SharedStrings, unescapeText } from './strings.ts';

/** What a sheet's cells refer to. */
export interface Lookups {
  strings: SharedStrings;
  styles: CellStyle[];
  date1904: boolean;
  /** The workbook asks to be recalculated when it is opened. */
  recalculates: boolean;
}

const USUAL_ROW = /<row r="(\d+)"(?: [\w:]+="[^"]*")*>/y;
/** How nearly every program begins a cell, up to the letters of its column. */
const CELL_START = '<c r="';
/** And how it goes on from there, if it has only a value. */
const USUAL_CELL = /\w+"(?: s="(\d+)")?(?: t="(\w+)")?><v>([^<&]*)<\/v><\/c>/y;
const OTHER_CELL_START = /<(?:c(?! r="[A-Z]+\d)|\w+:)/;

/** With `columns`, only those cells are looked for in a row's XML, and the others once they are asked for. */
export async function* readSheet(
  xml: Chunks,
  lookups: Lookups,
  columns?: readonly number[],
): AsyncIterable<SheetRow[]> {
  let ended = false;
  const sheet = new SheetBuilder();
  const cells = new CellReader(lookups);
  for await (const tags of xmlPieces(xml, 'row|sheetData|mergeCell|hyperlink', () => ended)) {
    // What looks like a tag may be none inside a comment or a CDATA section.
    const wanted = tags.xml.includes('!') && tags.xml.includes('<!') ? undefined : columns;
    while (!ended) {
      const line = tags.nextUsual(USUAL_ROW, 'row');
      if (line === undefined && !tags.next()) break;
      ended = tags.name === 'sheetData' && tags.closes;
      if (tags.name !== 'row' || !tags.opens) continue;
      const row = sheet.beginRow(Number(line ?? tags.attribute('r')) || undefined);
      const end = wanted && !tags.closes ? endOfRow(tags) : -1;
      if (wanted && end >= 0) {
        const inside = tags.xml.slice(tags.at, end);
        tags.at = end;
        row.readCell = (column) => cells.readOne(inside, row, column);
        for (const column of wanted) row.readCell(column);
      } else if (!tags.closes) cells.readAll(tags, row.line, (column, cell) => sheet.put(column, cell));
      sheet.endRow();
      if (sheet.isFull) yield* sheet.take();
    }
    yield* sheet.take();
  }
  if (!ended) throw damagedWorkbook('a sheet is cut short');
}

/** Just past the `</row>` of the row that `tags` has opened, or -1. A `w` is far rarer than a `<`, and so found sooner. */
function endOfRow({ xml, at }: Tags): number {
  let end = xml.indexOf('w', at);
  while (end >= 0 && !xml.startsWith('row', end - 2)) end = xml.indexOf('w', end + 1);
  return end >= 0 && xml.startsWith('</row>', end - 4) ? end + 2 : -1;
}

class CellReader {
  readonly #lookups: Lookups;
  readonly #formulas: Formulas;
  readonly #letters: string[] = [];

  constructor(lookups: Lookups) {
    this.#lookups = lookups;
    this.#formulas = new Formulas(lookups.recalculates);
  }

  /** `tags` is just inside a row. */
  readAll(tags: Tags, line: number, put: (column: number, cell: Cell) => void): void {
    let column = -1;
    while (tags.nextIn('row')) {
      if (tags.name === 'row') throw damagedWorkbook('a <row> never ends');
      if (tags.name !== 'c') continue;
      column = columnOf(tags.attribute('r')) ?? column + 1;
      if (!tags.closes) put(column, this.#read(tags, column, line));
    }
  }

  /** Finds a cell by its reference in a row's XML. If the row writes its cells in some other way, reads them all. */
  readOne(xml: string, row: SheetRow, column: number): void {
    if (row.cells[column] || column < 0) return;
    this.#letters[column] ??= lettersOf(column);
    const letters = this.#letters[column];
    for (let at = xml.indexOf(letters); at >= 0; at = xml.indexOf(letters, at + 1)) {
      if (xml.charCodeAt(at + letters.length) > 0x39 || !xml.startsWith(CELL_START, at - CELL_START.length)) continue;
      USUAL_CELL.lastIndex = at;
      const usual = USUAL_CELL.exec(xml);
      if (usual) putCell(row, column, this.#cellOf(usual[3], usual[2] ?? 'n', usual[1]));
      else {
        const tags = new Tags(xml, at - CELL_START.length);
        if (tags.next() && !tags.closes) putCell(row, column, this.#read(tags, column, row.line));
      }
      return;
    }
    if (!OTHER_CELL_START.test(xml)) return;
    row.readCell = () => {};
    this.readAll(new Tags(xml), row.line, (place, cell) => putCell(row, place, cell));
  }

  #read(tags: Tags, column: number, line: number): Cell {
    const type = tags.attribute('t') ?? 'n';
    const style = tags.attribute('s');

    // The cell's value, or the one that its formula last gave.
    let stored: string | undefined;
    let isSum: boolean | undefined;
    while (tags.nextIn('c')) {
      if (tags.name === 'v') stored ||= tags.text();
      else if (tags.name === 'is') stored = readRichText(tags);
      else if (tags.name === 'f') isSum = this.#formulas.readIsSum(tags, column, line);
      else if (tags.name === 'c') throw damagedWorkbook('a <c> never ends');
    }
    const cell = this.#cellOf(stored, type, style);
    if (isSum !== undefined) cell.formula = { isSum, value: this.#formulas.stateOf(stored, type) };
    return cell;
  }

  #cellOf(stored: string | undefined, type: string, styleIndex: string | undefined): Cell {
    const { strings, styles, date1904 } = this.#lookups;
    const style = styles[styleIndex === undefined ? 0 : Number(styleIndex)];
    if (stored && type === 'n') return numberCell(stored, style, date1904);
    return { text: stored ? textOf(stored, type, strings) : '', isNumber: false, style };
  }
}

function textOf(stored: string, type: string, strings: SharedStrings): string {
  if (type === 's') return strings.get(Number(stored));
  if (type === 'b') return stored === '1' || stored === 'true' ? 'TRUE' : 'FALSE';
  return detached(type === 'str' ? unescapeText(stored) : stored);
}
