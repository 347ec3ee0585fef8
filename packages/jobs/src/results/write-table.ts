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

/** Cuts sections into blocks, and notes in the index where each lies. */
class SectionWriter {
  readonly #index: TableIndex;
  #written = 0;

  constructor(index: TableIndex) {
    this.#index = index;
  }

  *section<Row>(name: SectionName, all: Iterable<Row>, encode: (rows: Row[]) => string): Generator<Uint8Array> {
    const entry = { rows: 0, offsets: [this.#written] };
    this.#index.sections[name] = entry;
    const pending: Row[] = [];
    const block = (): Uint8Array => {
      const bytes = Buffer.from(`${encode(pending)}\n`);
      this.#written += bytes.length;
      entry.offsets.push(this.#written);
      entry.rows += pending.splice(0).length;
      return bytes;
    };
    for (const row of all) if (pending.push(row) === BLOCK_ROWS) yield block();
    if (pending.length > 0) yield block();
  }
}

/** The bytes of a table, a block at a time. */
export function* tableBytes(result: Tabular, hasTrend: boolean, hasFiles = false): Generator<Uint8Array> {
  const { columns, functions } = result;
  const index: TableIndex = { format: FORMAT, functions, sections: {} };
  const writer = new SectionWriter(index);

  yield* writer.section('department', result.rows(), encoderOf(DEPARTMENTS));
  for (const sign of ['', '-'] as const) {
    const descending = sign === '-';
    yield* writer.section(
      `${sign}total`,
      result.rows(result.order(0, { descending, nulls: 'zero' })),
      encoderOf(DEPARTMENTS),
    );
    for (const measure of columns?.measures.keys() ?? []) {
      yield* writer.section(
        `${sign}measure ${measure}`,
        result.order(measure, { descending, nulls: 'last' }),
        JSON.stringify,
      );
    }
  }
  if (hasTrend) {
    yield* writer.section('trend', result.trend(), encoderOf(TREND));
    yield* writer.section(
      'leaders',
      foldTrend(mergeableTrend(result), topGroups(result.rows()), functions),
      encoderOf(LEADERS),
    );
  }
  yield* writer.section('rejects', result.rejects, encoderOf(REJECTS));
  if (hasFiles) yield* writer.section('files', result.files, encoderOf(FILE_REPORTS));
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
