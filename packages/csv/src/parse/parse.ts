import { openInput } from './input.ts';
import { checkOptions } from './options.ts';
import { RecordIterator } from './record-iterator.ts';
import { Run } from './run.ts';
import type { CsvInput, CsvRecord, ParseOptions } from './types.ts';

function start(input: CsvInput, options: ParseOptions = {}): Run {
  checkOptions(options);
  return new Run(openInput(input), options);
}

/** The records of a CSV. Input is read only as fast as they are taken, and leaving the loop early closes it. */
export function parse<const Options extends ParseOptions = ParseOptions>(
  input: CsvInput,
  options?: Options,
): AsyncIterableIterator<CsvRecord<Options>> {
  return new RecordIterator(start(input, options));
}

/** All the records at once. */
parse.toArray = async <const Options extends ParseOptions = ParseOptions>(
  input: CsvInput,
  options?: Options,
): Promise<CsvRecord<Options>[]> => {
  const run = start(input, options);
  const records: object[] = [];
  try {
    do for (let record = run.take(); record; record = run.take()) records.push(record);
    while (await run.fill());
  } finally {
    await run.close();
  }
  return records as CsvRecord<Options>[];
};
