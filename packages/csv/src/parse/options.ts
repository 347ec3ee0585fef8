import { resolveCharset } from '../charset/names.ts';
import type { ParseOptions } from './types.ts';

const isCharacter = (value: unknown): boolean => typeof value === 'string' && /^[^\r\n\x80-\uffff]$/.test(value);
const isLimit = (value: unknown): boolean => typeof value === 'number' && value >= 1;
const isFunction = (value: unknown): boolean => typeof value === 'function';
const isBoolean = (value: unknown): boolean => typeof value === 'boolean';

function isCharset(value: unknown): boolean {
  try {
    return Boolean(resolveCharset(value as string));
  } catch {
    return false;
  }
}

const RULES: Record<keyof ParseOptions, [holds: (value: unknown) => boolean, expected: string]> = {
  delimiter: [isCharacter, 'one ASCII character that is not a line end'],
  quote: [isCharacter, 'one ASCII character that is not a line end'],
  header: [isBoolean, 'true or false (names go in headers)'],
  headers: [
    (value) => Array.isArray(value) && value.length > 0 && value.every((name) => typeof name === 'string'),
    'a list of names',
  ],
  columns: [(value) => value instanceof Object && Object.values(value).every(isFunction), 'an object of functions'],
  skipLines: [(value) => Number.isInteger(value) && (value as number) >= 0, 'a whole number'],
  trim: [isBoolean, 'true or false'],
  charset: [isCharset, 'the name of a charset, such as utf-8 or windows-1252'],
  decompression: [(value) => /^(gzip|deflate|deflate-raw|br)$/.test(`${value}`), 'gzip, deflate, deflate-raw or br'],
  maxRecordBytes: [isLimit, 'a positive number'],
  maxUnpackedBytes: [isLimit, 'a positive number'],
  signal: [(value) => isFunction((value as AbortSignal | null)?.throwIfAborted), 'an AbortSignal'],
  onProgress: [isFunction, 'a function'],
  onSkip: [isFunction, 'a function'],
};

/** A misspelt option is refused too, as it would otherwise change the records without a word. */
export function checkOptions(options: ParseOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      throw new TypeError(`There is no option "${name}". The options are ${Object.keys(RULES).join(', ')}.`);
    }
    const [holds, expected] = RULES[name as keyof ParseOptions];
    if (value !== undefined && !holds(value)) throw new TypeError(`The ${name} option must be ${expected}.`);
  }
  if (options.delimiter === (options.quote ?? '"')) throw new TypeError('The delimiter and the quote must differ.');
  if (options.columns && options.header === false && !options.headers) {
    throw new TypeError('The columns option needs names: a header, or the headers option.');
  }
}
