import { ApiError, JsonRow, JsonUpload, validator, withoutNulls } from '@tallyline/contracts';
import { getManyValues, none } from 'stream-chain/core';
import Assembler from 'stream-json/core/assembler.js';
import { jsonParser, type Token } from 'stream-json/core/parser.js';
import { invalidJson } from '../body/json.ts';
import { DEFAULT_FIELDS, DEPARTMENT, Fields, type Row, SALES } from './fields.ts';

/** More than fit in the largest body, if each has a department and sales. */
const MAX_ROWS = 2_100_000;
/** A row's text is cut here, far past the longest name that a job counts. */
const MAX_TEXT_LENGTH = 10_000;
/** For all that stands outside `data`, which is held whole. A token counts as its text and `TOKEN_SIZE`. */
const MAX_ENVELOPE_SIZE = 4 * 1024 * 1024;
const TOKEN_SIZE = 4;

/** How many arrays and objects enclose an element of `data`, and a field of a row. */
const [IN_DATA, IN_ROW] = [2, 3];

const checkEnvelope = validator(JsonUpload, 'INVALID_REQUEST', 'field');
const checkRow = validator(JsonRow, 'INVALID_REQUEST', 'field');

/**
 * Reads the body of `POST /api/upload/json` in bounded memory. stream-json turns the text into tokens. Those inside
 * `data` become rows, which are handed on and not kept; the rest, the envelope, is assembled as usual.
 */
export class RowParser {
  readonly fields = new Fields();
  /** The path of the first `department` or `sales` that a row lacks. Whether that matters depends on the options. */
  firstMissing: string | undefined;
  /** Whether some row's `sales` is a JSON number with a fraction. */
  hasFractionalSales = false;

  // Strings come in pieces, so that a long one is never held whole.
  readonly #tokenize = jsonParser({ streamValues: false, packStrings: false, maxPackedLength: MAX_ENVELOPE_SIZE });
  readonly #envelope = new Assembler();
  #envelopeSize = 0;
  #data: 'ahead' | 'open' | 'closed' = 'ahead';
  #depth = 0;
  #key = '';
  #text = '';
  #row: Row = {};
  #rowCount = 0;
  #batch: Row[] = [];

  /** Gives the rows that each piece of the text completes. */
  async *rows(text: AsyncIterable<string>): AsyncGenerator<Row[]> {
    for await (const piece of text) {
      this.#parse(piece);
      if (this.#batch.length > 0) yield this.#batch.splice(0);
    }
    this.#parse(none);
  }

  /** All of the body but its rows, validated. Call it once `rows` has ended. */
  envelope(): Omit<JsonUpload, 'data'> {
    const { data: _, ...envelope } = checkEnvelope(withoutNulls(this.#envelope.current));
    return envelope;
  }

  /** `none` marks the end of the text. */
  #parse(piece: string | typeof none): void {
    let tokens: Token[];
    try {
      const output = this.#tokenize(piece as string);
      tokens = output === none ? [] : getManyValues(output);
    } catch (error) {
      if (!(error instanceof RangeError)) throw invalidJson();
      throw new ApiError('INVALID_REQUEST', 'The JSON is nested too deeply, or has a name or number of megabytes.');
    }
    for (const token of tokens) {
      if (token.name === 'endObject' || token.name === 'endArray') this.#depth--;
      if (this.#data === 'open' && this.#depth >= IN_DATA) this.#takeRowToken(token);
      else this.#takeEnvelopeToken(token);
      if (token.name === 'startObject' || token.name === 'startArray') this.#depth++;
    }
  }

  #takeEnvelopeToken(token: Token): void {
    const envelope = this.#envelope;
    this.#envelopeSize += TOKEN_SIZE + ('value' in token ? String(token.value).length : 0);
    if (this.#envelopeSize > MAX_ENVELOPE_SIZE) {
      throw new ApiError('UPLOAD_TOO_LARGE', 'The JSON has megabytes outside its rows. Send rows as {"data": [...]}.');
    }
    if (this.#data === 'open') {
      // This token ends `data`. One empty row stands for the real ones when the envelope is validated.
      this.#data = 'closed';
      if (this.#rowCount > 0) envelope.consume({ name: 'startObject' }).consume({ name: 'endObject' });
    } else if (token.name === 'startArray' && this.#depth === 1 && envelope.key === 'data') {
      if (this.#data === 'closed') throw new ApiError('INVALID_REQUEST', 'The field "data" is given twice.');
      this.#data = 'open';
    }
    if (token.name === 'startString') this.#text = '';
    else if (token.name === 'stringChunk') this.#text += token.value;
    else envelope.consume(token.name === 'endString' ? { name: 'stringValue', value: this.#text } : token);
  }

  #takeRowToken(token: Token): void {
    if (this.#depth > IN_ROW) return;
    switch (token.name) {
      case 'keyValue':
        this.#key = token.value;
        break;
      case 'startString':
        this.#text = '';
        break;
      case 'stringChunk':
        if (this.#text.length < MAX_TEXT_LENGTH) this.#text += token.value;
        break;
      case 'endString':
        this.#takeValue(this.#text.slice(0, MAX_TEXT_LENGTH));
        break;
      case 'numberValue':
        this.#takeValue(Number(token.value));
        break;
      case 'nullValue':
      case 'trueValue':
      case 'falseValue':
        this.#takeValue(token.value);
        break;
      case 'startArray':
        // What an array or object holds is skipped. A refusal only has to say which of the two it was.
        this.#takeValue([null]);
        break;
      case 'startObject':
        if (this.#depth === IN_ROW) this.#takeValue({});
        break;
      case 'endObject':
        if (this.#depth === IN_DATA) this.#endRow();
    }
  }

  #takeValue(value: Row[number] | object): void {
    if (this.#depth === IN_DATA) checkRow(value, ['data', this.#rowCount]);
    const isCell = typeof value === 'string' || Number.isFinite(value);
    if (!isCell && DEFAULT_FIELDS.includes(this.#key)) checkRow({ [this.#key]: value }, ['data', this.#rowCount]);
    if (typeof value === 'object' && value !== null) return;
    const field = this.fields.add(this.#key);
    // A number too large for a float is kept as text, so that its row is skipped and not taken for blank.
    if (field !== undefined) this.#row[field] = isCell || typeof value !== 'number' ? value : String(value);
  }

  #endRow(): void {
    const row = this.#row;
    for (const field of [DEPARTMENT, SALES]) {
      if (row[field] === undefined) this.firstMissing ??= `data.${this.#rowCount}.${DEFAULT_FIELDS[field]}`;
    }
    this.hasFractionalSales ||= typeof row[SALES] === 'number' && !Number.isInteger(row[SALES]);
    if (++this.#rowCount > MAX_ROWS) {
      throw new ApiError('UPLOAD_TOO_LARGE', `The JSON has over ${MAX_ROWS} objects as rows. Send a CSV file.`);
    }
    this.#batch.push(row);
    this.#row = {};
  }
}
