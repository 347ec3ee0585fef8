import type { Result } from '@tallyline/engine';

const CHUNK_LENGTH = 1 << 16;

/** The result as one JSON document, a row to a line, in pieces so that no string grows with it. */
export function* resultJson(result: Result, bytes: number): Iterable<string> {
  const { counts, columns, detected, warnings, options } = result;
  yield JSON.stringify({ metrics: { bytes, ...counts }, columns, detected, warnings }).slice(0, -1);
  if (result.isOfSeveral) yield* member('files', result.files);
  yield* member('data', result.rows());
  if (options.period) yield* member('trend', result.trend());
  yield '}\n';
}

function* member(name: string, rows: Iterable<object>): Iterable<string> {
  let text = `,\n"${name}":[`;
  let comma = '';
  for (const row of rows) {
    text += `${comma}\n${JSON.stringify(row)}`;
    comma = ',';
    if (text.length < CHUNK_LENGTH) continue;
    yield text;
    text = '';
  }
  yield `${text}]`;
}
