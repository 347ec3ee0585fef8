// JSON Lines, a JSON array of objects, or an object that wraps one such array, as `{"data": [...]}` does.
import { JobError } from '@tallyline/contracts/errors';
import { type Chunks, corrupt, MAX_COLUMNS, MAX_RECORD_BYTES } from '@tallyline/csv';
import type { Contents } from '../contents.ts';
import { type CsvRequest, fillersOf, type RecordSample, type Records } from '../records/records.ts';
import { RecordSplitter } from './splitter.ts';

type Fields = Record<string, unknown>;

const MAX_FIELD_DEPTH = 8;
const MAX_SAMPLE_LENGTH = 4 << 20;
const MAX_SAMPLE_CELLS = 2 << 20;
/** A float keeps 15 digits for sure. A longer number goes through `JSON.parse` as a text that begins with a NUL. */
const MAY_HAVE_LONG_NUMBER = /[\d.]{16}/;
const STRING_OR_LONG_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.])(-?(?=[\d.]{16})\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)/g;
/** JSON has no such words, but Python writes them for floats. They are read as texts. */
const STRING_OR_NON_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(NaN|-?Infinity)/g;
const LONG_NUMBER = /^\0-?\d[-+.\deE]+$/;

export async function openJson({ text }: Contents): Promise<Records> {
  const isWrapped = await wrapsAList(text(false));
  return {
    isSplittable: false,
    sample: (count) => sampleOf(recordsIn(text(false), isWrapped), count),
    asCsv: (request) => csvOf(recordsIn(text(true), isWrapped), request),
  };
}

/** Whether the text is one object that holds a list of objects, rather than the first of several records. */
async function wrapsAList(json: Chunks): Promise<boolean> {
  const splitter = new RecordSplitter(false);
  let head = '';
  try {
    for await (const chunk of json) {
      if (head.length < MAX_RECORD_BYTES) head += Buffer.from(chunk).toString('latin1');
      if (/^\s*\[/.test(head)) return false;
      for (const _ of splitter.split(chunk)) if (splitter.count > 1) return false;
    }
  } catch (error) {
    if (!(error instanceof JobError) || splitter.count > 0) throw error;
  }
  return /":\s*\[\s*\{/.test(head);
}

/** The text of each, in batches. */
async function* recordsIn(json: Chunks, isWrapped: boolean): AsyncIterable<Iterable<string>> {
  const splitter = new RecordSplitter(isWrapped);
  for await (const chunk of json) yield splitter.split(chunk);
  splitter.end();
}

function parse(record: string, number: number): Fields {
  const exact = MAY_HAVE_LONG_NUMBER.test(record)
    ? record.replace(STRING_OR_LONG_NUMBER, (token, digits?: string) => (digits ? `"\\u0000${digits}"` : token))
    : record;
  const fields =
    tryParse(exact) ??
    tryParse(exact.replace(STRING_OR_NON_NUMBER, (token, word?: string) => (word ? `"${word}"` : token)));
  if (!fields) throw corrupt(`The JSON is damaged in record ${number}`);
  return fields;
}

function tryParse(record: string): Fields | undefined {
  try {
    return JSON.parse(record);
  } catch {
    return undefined;
  }
}

const isObject = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isLongNumber = (text: string): boolean => text.charCodeAt(0) === 0 && LONG_NUMBER.test(text);

/** A list has no one value, so it is no column. */
function addNames(fields: Fields, names: Set<string>, prefix = '', depth = 1): void {
  for (const [key, value] of Object.entries(fields)) {
    if (!isObject(value) && !Array.isArray(value)) names.add(prefix + key);
    else if (isObject(value) && depth < MAX_FIELD_DEPTH) addNames(value, names, `${prefix}${key}.`, depth + 1);
    if (names.size > MAX_COLUMNS || prefix.length + key.length > 1000) {
      throw new JobError(
        'LIMIT_EXCEEDED',
        `The JSON has over ${MAX_COLUMNS} fields, or a name of over 1000 characters.`,
      );
    }
  }
}

/** A key may have points of its own, so each point of the name is tried as the one that leads inwards. */
function valueAt(fields: Fields, name: string): unknown {
  let value = fields[name];
  for (let point = name.indexOf('.'); value === undefined && point >= 0; point = name.indexOf('.', point + 1)) {
    const inner = fields[name.slice(0, point)];
    if (isObject(inner)) value = valueAt(inner, name.slice(point + 1));
  }
  return value;
}

/** An object or list where a value belongs shows as a mark, so that its row is skipped and not taken for blank. */
function textOf(value: unknown): string {
  if (typeof value === 'string') return isLongNumber(value) ? value.slice(1) : value;
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  return isObject(value) ? '{…}' : Array.isArray(value) ? '[…]' : '';
}

const isNumber = (value: unknown): boolean =>
  typeof value === 'number' || (typeof value === 'string' && isLongNumber(value));

async function sampleOf(batches: AsyncIterable<Iterable<string>>, count: number): Promise<RecordSample> {
  const records: Fields[] = [];
  const found = new Set<string>();
  let length = 0;
  const isFull = (): boolean =>
    records.length === count || length > MAX_SAMPLE_LENGTH || records.length * found.size > MAX_SAMPLE_CELLS;
  for await (const batch of batches) {
    for (const text of batch) {
      const record = parse(text, records.length + 1);
      addNames(record, found);
      records.push(record);
      length += text.length;
      if (isFull()) break;
    }
    if (isFull()) break;
  }
  const names = [...found];
  const rows = records.map((record) => {
    const values = names.map((name) => valueAt(record, name));
    return { cells: values.map(textOf), numeric: values.map(isNumber) };
  });
  return { names, rows };
}

async function* csvOf(batches: AsyncIterable<Iterable<string>>, request: CsvRequest): Chunks {
  const [opening, ...fillers] = fillersOf(request);
  const names = request.columns.map((column) => request.names[column] as string);
  let count = 0;
  for await (const batch of batches) {
    let csv = '';
    for (const text of batch) {
      const record = parse(text, ++count);
      csv += opening;
      for (const [index, name] of names.entries()) {
        const value = valueAt(record, name);
        const cell = textOf(value);
        csv += (isNumber(value) || !/[",.\r\n]/.test(cell) ? cell : `"${cell.replaceAll('"', '""')}"`) + fillers[index];
      }
      if (csv.length < 1 << 20) continue;
      yield Buffer.from(csv);
      csv = '';
    }
    yield Buffer.from(csv);
  }
}
