import { isDeepStrictEqual } from 'node:util';
import type { Source } from '@tallyline/csv';
import type { Merged } from '../merge/merge.ts';
import type { Report } from '../merge/report.ts';
import type { Layout } from '../plan/layout.ts';
import type { Plan } from '../plan/plan.ts';
import type { AnalysisRequest } from '../request.ts';
import { hintIn } from '../values/summary-labels.ts';

/*
 * Planning a small file takes many times as long as scanning it, and a job of thousands is mostly one export, repeated.
 * So once several files with the same first line and options have each been planned alike and proved plain, the next
 * is scanned by their plan, as the rows past the sample of one large file would be. That scan counts only if this file
 * proves plain too. Otherwise it gets a plan of its own, and the series must prove itself again.
 */

const FILES_TO_PROVE = 8;
/** Past these sizes, a plan costs little beside the scan that a lent one could waste. */
const MAX_FILE_BYTES = 8 << 20;
const MAX_GROUPS = 5000;
const MAX_HEADER_BYTES = 4096;
const MAX_SERIES = 256;

/** No row is known to be special, and each that lacks a date stands out. */
const UNSTUDIED: Layout = {
  ...{ marks: {}, rules: [], end: null, firstSection: '', head: [] },
  unsampled: { largest: Number.MAX_VALUE, isAllDated: true, areChecked: false },
};

/** A part that has been scanned whole. */
export interface Reading extends Merged {
  plan: Plan;
  report: Report;
}

/** The files of one batch that begin alike and are asked the same. */
export class Series {
  readonly #headerBytes: number;
  #model: Plan | undefined;
  #proofs = 0;

  /** Undefined for a file that cannot be of a series. */
  static async of(
    known: Map<string, Series>,
    source: Source,
    { options }: AnalysisRequest,
  ): Promise<Series | undefined> {
    if (source.size > MAX_FILE_BYTES) return undefined;
    let head = '';
    for await (const chunk of source.read(0, MAX_HEADER_BYTES)) {
      head += Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString('latin1');
    }
    const header = head.slice(0, head.indexOf('\n') + 1);
    const key = header + JSON.stringify(options);
    if (!known.has(key) && known.size === MAX_SERIES) known.clear();
    if (!known.has(key)) known.set(key, new Series(header.length));
    return known.get(key);
  }

  private constructor(headerBytes: number) {
    this.#headerBytes = headerBytes;
  }

  /** The plan to try on the next file. */
  get plan(): Plan | undefined {
    return this.#proofs >= FILES_TO_PROVE ? this.#model : undefined;
  }

  /** Takes note of a file that was read by its own plan. */
  learn(reading: Reading): void {
    const model = this.isPlain(reading) ? modelOf(reading.plan) : undefined;
    const isAlike = model && this.#model && isDeepStrictEqual(shapeOf(model), shapeOf(this.#model));
    this.#proofs = isAlike ? this.#proofs + 1 : 1;
    this.#model = model;
  }

  /** Plain is a header, then nothing but dated rows of data, none of which gives cause for a warning or hints at a total. */
  isPlain({ plan, tally, groups, report }: Reading): boolean {
    const { input, options, table, layout } = plan;
    const isBareText = input.kind === 'text' && input.container === 'text' && !input.spans && !input.wrapped;
    return (
      isBareText &&
      (input.charset === 'utf-8' || options.charset !== undefined) &&
      table.hasHeader &&
      table.firstByte === this.#headerBytes &&
      table.date !== null &&
      layout.end === null &&
      layout.rules.length + Object.keys(layout.marks).length === 0 &&
      tally.rows.skipped + tally.rows.ignored + tally.standouts.length === 0 &&
      report.warnings.length === plan.warnings.length &&
      !tally.tail.some(({ label }) => hintIn(label) === 'total') &&
      groups.count <= MAX_GROUPS &&
      ![...groups.keys].some((key) => hintIn(key.replaceAll('\0', ' ')) === 'total')
    );
  }
}

/** What two plans must share to be alike. */
const shapeOf = ({ input, table, warnings }: Plan): unknown => [
  input,
  { ...table, qualifiers: table.qualifiers.map(({ kind, column }) => [kind, column]) },
  warnings,
];

/** The plan without what it knows of one file's rows. */
function modelOf(plan: Plan): Plan {
  const { input, options } = plan;
  return {
    ...plan,
    input: input.kind === 'text' ? { ...input, charsetSettled: options.charset !== undefined } : input,
    layout: UNSTUDIED,
  };
}
