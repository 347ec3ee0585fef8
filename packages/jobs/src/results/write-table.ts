import type { DepartmentRow, RejectedRow, TrendRow } from '@tallyline/contracts';
import { FORMAT } from '../records.ts';
import { foldTrend, leadersOf } from './leaders.ts';
import {
  BLOCK_ROWS,
  type Codec,
  DEPARTMENTS,
  LENGTH_DIGITS,
  REJECTS,
  type SectionName,
  type Sort,
  type TableIndex,
  TREND,
} from './table-format.ts';

interface Tabular {
  rows(sort: Sort): Iterable<DepartmentRow>;
  trend?: () => Iterable<TrendRow>;
  rejects: Iterable<RejectedRow>;
}

/** The bytes of a table, a block at a time. */
export function* tableBytes({ rows, trend, rejects }: Tabular): Generator<Uint8Array> {
  const index: TableIndex = { format: FORMAT, sections: {} };
  let written = 0;

  function* section<Row>(name: SectionName, codec: Codec<Row>, all: Iterable<Row>): Generator<Uint8Array> {
    const entry = { rows: 0, offsets: [written] };
    index.sections[name] = entry;
    const pending: Row[] = [];
    const block = (): Uint8Array => {
      const bytes = Buffer.from(
        `${JSON.stringify(pending.map(codec.name))}\n${JSON.stringify(pending.map(codec.rest))}\n`,
      );
      written += bytes.length;
      entry.offsets.push(written);
      entry.rows += pending.splice(0).length;
      return bytes;
    };
    for (const row of all) if (pending.push(row) === BLOCK_ROWS) yield block();
    if (pending.length > 0) yield block();
  }

  for (const sort of ['department', 'total', '-total'] as const) yield* section(sort, DEPARTMENTS, rows(sort));
  if (trend) {
    yield* section('trend', TREND, trend());
    yield* section('leaders', TREND, foldTrend(trend(), leadersOf(rows('department'))));
  }
  yield* section('rejects', REJECTS, rejects);
  const json = JSON.stringify(index);
  yield Buffer.from(json + String(json.length).padStart(LENGTH_DIGITS, '0'));
}
