import type { Columns, DepartmentRow, FileReport, RejectedRow, TrendRow } from '@tallyline/contracts';
import type { FunctionName, Value } from '@tallyline/contracts/aggregates';
import { FORMAT } from '../records.ts';
import {
  BLOCK_ROWS,
  type Codec,
  DEPARTMENTS,
  FILE_REPORTS,
  LEADERS,
  LENGTH_DIGITS,
  REJECTS,
  type SectionName,
  type TableIndex,
  TREND,
} from './table-format.ts';
import { foldTrend, type MergeableRow, topGroups } from './top-groups.ts';

/** The part of the engine's `Result` that a table is made from. */
interface Tabular {
  columns: Columns | undefined;
  functions: FunctionName[];
  rejects: Iterable<RejectedRow>;
  files: Iterable<FileReport>;
  order(measure: number, order: { descending: boolean; nulls: 'zero' | 'last' }): Uint32Array;
  rows(places?: Uint32Array): Iterable<DepartmentRow>;
  trend(): Iterable<TrendRow>;
  trendAccumulators(place: number): Value[][];
}

/** The bytes of a table, a block at a time. */
export function* tableBytes(result: Tabular, hasTrend: boolean, hasFiles = false): Generator<Uint8Array> {
  const { columns, functions } = result;
  const index: TableIndex = { format: FORMAT, functions, sections: {} };
  let written = 0;

  function* section<Row>(
    name: SectionName,
    all: Iterable<Row>,
    encode: (rows: Row[]) => string,
  ): Generator<Uint8Array> {
    const entry = { rows: 0, offsets: [written] };
    index.sections[name] = entry;
    const pending: Row[] = [];
    const block = (): Uint8Array => {
      const bytes = Buffer.from(`${encode(pending)}\n`);
      written += bytes.length;
      entry.offsets.push(written);
      entry.rows += pending.splice(0).length;
      return bytes;
    };
    for (const row of all) if (pending.push(row) === BLOCK_ROWS) yield block();
    if (pending.length > 0) yield block();
  }

  yield* section('department', result.rows(), encoderOf(DEPARTMENTS));
  for (const sign of ['', '-'] as const) {
    const descending = sign === '-';
    yield* section(`${sign}total`, result.rows(result.order(0, { descending, nulls: 'zero' })), encoderOf(DEPARTMENTS));
    for (const measure of columns?.measures.keys() ?? []) {
      yield* section(`${sign}measure ${measure}`, result.order(measure, { descending, nulls: 'last' }), JSON.stringify);
    }
  }
  if (hasTrend) {
    yield* section('trend', result.trend(), encoderOf(TREND));
    yield* section(
      'leaders',
      foldTrend(mergeableTrend(result), topGroups(result.rows()), functions),
      encoderOf(LEADERS),
    );
  }
  yield* section('rejects', result.rejects, encoderOf(REJECTS));
  if (hasFiles) yield* section('files', result.files, encoderOf(FILE_REPORTS));
  const json = JSON.stringify(index);
  yield Buffer.from(json + String(json.length).padStart(LENGTH_DIGITS, '0'));
}

const encoderOf =
  <Row>(codec: Codec<Row>) =>
  (rows: Row[]): string =>
    `${JSON.stringify(rows.map(codec.name))}\n${JSON.stringify(rows.map(codec.rest))}`;

function* mergeableTrend(result: Tabular): Iterable<MergeableRow> {
  let count = 0;
  for (const row of result.trend()) {
    const place = count++;
    yield { row, accumulators: () => result.trendAccumulators(place) };
  }
}
