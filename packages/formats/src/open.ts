// Opens a file in whichever format it has. Each reader, with its libraries, is loaded only when a file needs it.
import { type Chunks, counted, type Source, unsupported } from '@tallyline/csv';
import { gunzip, type UnpackOptions } from './archive/unpack.ts';
import type { Contents } from './contents.ts';
import { inspect, type RecordFormat, type WorkbookFormat } from './identify.ts';
import { markupAsUtf8 } from './markup-charset.ts';
import type { Records } from './records/records.ts';
import type { Workbook } from './sheets/workbook.ts';

export interface OpenOptions extends UnpackOptions {
  /** Of a format that is text. By default, the one that it declares or seems to have. */
  charset?: string | undefined;
}

type Openers<Format extends string, Opened> = Record<Format, (contents: Contents) => Promise<Opened>>;

const WORKBOOKS: Openers<WorkbookFormat, Workbook> = {
  xlsx: async (contents) => (await import('./xlsx/workbook.ts')).openXlsx(contents),
  xls: async (contents) => (await import('./xls/workbook.ts')).openXls(contents),
  ods: async (contents) => (await import('./ods.ts')).openOds(contents),
  'flat-ods': async (contents) => (await import('./ods.ts')).openFlatOds(contents),
  'xml-2003': async (contents) => (await import('./xml-2003.ts')).openXml2003(contents),
  html: async (contents) => (await import('./html.ts')).openHtml(contents),
};

const RECORDS: Openers<RecordFormat, Records> = {
  parquet: async (contents) => (await import('./parquet/file.ts')).openParquet(contents),
  json: async (contents) => (await import('./json/file.ts')).openJson(contents),
};

export const openWorkbook = (source: Source, options: OpenOptions): Promise<Workbook> =>
  open(source, options, WORKBOOKS);

export const openRecords = (source: Source, options: OpenOptions): Promise<Records> => open(source, options, RECORDS);

async function open<Opened>(
  source: Source,
  options: OpenOptions,
  openers: Partial<Openers<string, Opened>>,
): Promise<Opened> {
  const { format, isGzipped, head } = await inspect(source);
  const opener = openers[format];
  if (!opener) throw unsupported(`The file is ${format}, and cannot be read in this way`);
  function text(reports: boolean): Chunks {
    const onProgress = reports ? options.onProgress : undefined;
    const bytes = isGzipped
      ? gunzip(source, { ...options, onProgress })
      : counted(source.read(0, source.size), onProgress);
    return markupAsUtf8(bytes, head, options.charset);
  }
  return opener({ source, options, text });
}
