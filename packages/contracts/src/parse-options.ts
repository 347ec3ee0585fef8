import Type from 'typebox';
import { ApiError } from './api-errors.ts';
import { parseMeasures } from './measures.ts';
import { JobOptions } from './options.ts';
import { fromText, validator } from './validation.ts';

const validate = validator(JobOptions, 'INVALID_OPTION', 'option');
const Nested = Type.Object({ options: JobOptions });

const refuse = (message: string): never => {
  throw new ApiError('INVALID_OPTION', message);
};

const spelling = (name: string, value: unknown): string => JSON.stringify(validate({ [name]: value }));

function* flatten(entries: Iterable<readonly [string, unknown]>): Iterable<[string, unknown]> {
  for (const [name, value] of entries) {
    if (value === undefined || value === null) continue;
    if (name !== 'options') {
      const isTab = name === 'delimiter' && (value === 'tab' || value === '\\t');
      yield [name, isTab ? '\t' : fromText(JobOptions, name, value)];
      continue;
    }
    const nested = fromText(Nested, name, value);
    if (typeof nested !== 'object' || nested === null || Array.isArray(nested))
      refuse('options must be a JSON object.');
    else yield* Object.entries(nested).filter(([, option]) => option !== null);
  }
}

/**
 * Options from names and values, as a query, a form, tus metadata or flags give them. A value may be text or already
 * typed, and `options` may hold several as JSON. Throws `INVALID_OPTION`, naming the first fault.
 */
export function parseOptions(entries: Iterable<readonly [string, unknown]>): JobOptions {
  const given = new Map<string, unknown>();
  for (const [name, value] of flatten(entries)) {
    if (given.has(name) && spelling(name, given.get(name)) !== spelling(name, value)) {
      refuse(`The option "${name}" is given twice, with different values. Give it once.`);
    }
    given.set(name, value);
  }
  const options = validate(Object.fromEntries(given));
  const { from, to, delimiter, quote = '"' } = options;
  if (from && to && from > to) refuse(`The option "from" (${from}) is after "to" (${to}), so no row could count.`);
  if (delimiter === quote) refuse('The options "delimiter" and "quote" must differ.');
  if (options.groupBy && options.keys) refuse('The options "groupBy" and "keys" ask the same thing. Give only one.');
  if (options.sum && options.measures) refuse('The options "sum" and "measures" ask the same thing. Give only one.');
  if (Object.keys(options.metadata ?? {}).some((name) => name.length > 200)) {
    refuse('A name in the option "metadata" is over 200 characters.');
  }
  if (options.measures) parseMeasures(options.measures);
  return options;
}
