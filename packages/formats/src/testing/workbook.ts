import { strToU8, zipSync } from 'fflate';

const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';

export interface WorkbookParts {
  /** Each sheet's rows as XML, by its name. */
  sheets: Record<string, string>;
  hidden?: string[];
  /** What goes inside each `<si>`. */
  strings?: string[];
  /** Built-in numbers or format codes. A cell's `s` counts them from 1. */
  formats?: (number | string)[];
  date1904?: boolean;
  /** The indent of each of `formats`. */
  indents?: number[];
  /** The merged cells of every sheet, such as `A2:A4`. */
  merged?: string[];
  /** It asks to be recalculated when it is opened. */
  recalculates?: boolean;
}

const escapeXml = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

export function workbookFiles(parts: WorkbookParts) {
  const { sheets, hidden = [], strings = [], formats = [], indents = [], merged = [], date1904, recalculates } = parts;
  const names = Object.keys(sheets);
  const relation = (id: string, kind: string, target: string) =>
    `<Relationship Id="${id}" Type="${RELATIONS}/${kind}" Target="${target}"/>`;
  const tabs = names.map(
    (name, index) =>
      `<sheet name="${escapeXml(name)}" sheetId="${index + 1}" state="${hidden.includes(name) ? 'hidden' : 'visible'}" r:id="s${index}"/>`,
  );
  const codes = formats.map((format, index) =>
    typeof format === 'string' ? `<numFmt numFmtId="${164 + index}" formatCode="${escapeXml(format)}"/>` : '',
  );
  const styles = formats.map(
    (format, index) =>
      `<xf numFmtId="${typeof format === 'string' ? 164 + index : format}"><alignment indent="${indents[index] ?? 0}"/></xf>`,
  );
  const files: Record<string, string> = {
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><workbookPr date1904="${date1904 ? 1 : 0}"/><sheets>${tabs.join('')}</sheets><calcPr fullCalcOnLoad="${recalculates ? 1 : 0}"/></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, index) => relation(`s${index}`, 'worksheet', `worksheets/sheet${index}.xml`)).join('')}${relation('a', 'styles', 'styles.xml')}${relation('b', 'sharedStrings', '/xl/sharedStrings.xml')}</Relationships>`,
    'xl/styles.xml': `<styleSheet ${MAIN}><numFmts>${codes.join('')}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/>${styles.join('')}</cellXfs></styleSheet>`,
    'xl/sharedStrings.xml': `<sst ${MAIN}>${strings.map((text) => `<si>${text}</si>`).join('')}</sst>`,
  };
  const mergeCells = `<mergeCells>${merged.map((range) => `<mergeCell ref="${range}"/>`).join('')}</mergeCells>`;
  for (const [index, name] of names.entries()) {
    files[`xl/worksheets/sheet${index}.xml`] =
      `<?xml version="1.0"?>\r\n<worksheet ${MAIN}><sheetData>${sheets[name]}</sheetData>${mergeCells}</worksheet>`;
  }
  return files;
}

export const zipOf = (files: Record<string, string | Uint8Array>, level: 0 | 6 = 6) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, body]) => [name, typeof body === 'string' ? strToU8(body) : body]),
    ),
    { level, mtime: new Date(2024, 0) },
  );

export const workbookOf = (parts: WorkbookParts) => zipOf(workbookFiles(parts));

export type Cell = string | number | Date;

/** A workbook of one sheet, as Excel saves it: texts shared, and dates as formatted serial numbers. */
export function tableWorkbook(rows: Cell[][], { date1904 = false, inline = false } = {}) {
  const strings = new Map<string, number>();
  const cellXml = (cell: Cell, reference: string) => {
    if (cell === '') return '';
    if (typeof cell === 'number') return `<c r="${reference}"><v>${cell.toPrecision(17)}</v></c>`;
    if (cell instanceof Date) {
      return `<c r="${reference}" s="1"><v>${cell.getTime() / 86_400_000 + (date1904 ? 24_107 : 25_569)}</v></c>`;
    }
    const text = `<t xml:space="preserve">${escapeXml(cell)}</t>`;
    if (inline) return `<c r="${reference}" t="inlineStr"><is>${text}</is></c>`;
    if (!strings.has(text)) strings.set(text, strings.size);
    return `<c r="${reference}" t="s"><v>${strings.get(text)}</v></c>`;
  };
  const xml = rows.map(
    (row, index) =>
      `<row r="${index + 1}">${row.map((cell, column) => cellXml(cell, String.fromCharCode(65 + column) + (index + 1))).join('')}</row>`,
  );
  return workbookOf({ sheets: { Sales: xml.join('') }, strings: [...strings.keys()], formats: [14], date1904 });
}
