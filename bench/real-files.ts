import { deepStrictEqual } from 'node:assert';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import iconv from 'iconv-lite';
import { runTallyline } from '../tests/support/index.ts';
import { type Run, sum } from './programs.ts';

/** An entry of a folder's `cases.json`. */
export interface Case {
  file: string;
  options?: Record<string, string>;
  /** The exact totals, by name. */
  totals?: Record<string, string>;
}

const MULTIBYTE_CHARSET = /^(utf-16|shift|euc|gb|big5)/i;
const REPORT_WARNINGS = ['SUMMARY_ROWS', 'POSSIBLE_SUBTOTALS', 'SEVERAL_TABLES'];

/** A real file, parted so that its rows can be written any number of times under its titles and header. */
export class RealTable {
  readonly #totals: Record<string, string>;
  readonly #flags: string[];
  readonly #head: Buffer;
  readonly #rows: Buffer;

  private constructor(totals: Record<string, string>, flags: string[], head: Buffer, rows: Buffer) {
    this.#totals = totals;
    this.#flags = flags;
    this.#head = head;
    this.#rows = rows;
  }

  /** Undefined unless the file is read, rightly, as one plain table, in UTF-8 or a charset of single bytes. */
  static async open(folder: string, { file, options = {}, totals }: Case): Promise<RealTable | undefined> {
    if (!totals || !/\.(csv|tsv|txt)$/i.test(file)) return undefined;
    const path = resolve(folder, file);
    const flags = Object.entries(options).flatMap(([name, value]) => [
      `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`,
      value,
    ]);
    const { code, stdout } = await runTallyline(['sum', path, ...flags, '--json']);
    if (code !== 0) return undefined;
    const { detected, warnings, data } = JSON.parse(stdout);
    const isRight = isDeepStrictEqual(totalsOf(data), Object.values(totals).map(inUnits).sort());
    const isReport = warnings.some(({ code }: { code: string }) => REPORT_WARNINGS.includes(code));
    if (!isRight || isReport || MULTIBYTE_CHARSET.test(detected.charset)) return undefined;

    // Latin-1 keeps one character for each byte.
    const lines = readFileSync(path, 'latin1')
      .replace(/(?<![\r\n])$/, '\n')
      .split(/(?<=\n|\r(?!\n))/);
    const bytesOf = (text: string): Buffer => Buffer.from(text, 'latin1');
    const isHeader = (line: string): boolean => {
      const text = iconv.decode(bytesOf(line), detected.charset).replace(/\s+/g, ' ');
      return text.includes(detected.groupBy) && text.includes(detected.sum);
    };
    const first = lines.findIndex(isHeader) + 1;
    return new RealTable(totals, flags, bytesOf(lines.slice(0, first).join('')), bytesOf(lines.slice(first).join('')));
  }

  /** Writes the rows over and over, to at least `bytes`. Returns what times `sum` on them and checks its totals. */
  repeat(path: string, bytes: number): () => Promise<Run> {
    const copiesInBlock = Math.ceil(2 ** 20 / this.#rows.length);
    const block = Buffer.concat(Array(copiesInBlock).fill(this.#rows));
    const blocks = Math.ceil(bytes / block.length);
    writeFileSync(path, this.#head);
    for (let written = 0; written < blocks; written++) appendFileSync(path, block);

    const copies = BigInt(blocks * copiesInBlock);
    const expected = Object.values(this.#totals).map((total) => inUnits(total) * copies);
    return async () => {
      const run = await sum(path, { flags: [...this.#flags, '--json'] });
      deepStrictEqual(totalsOf(JSON.parse(run.csv).data), expected.sort());
      return run;
    };
  }
}

const totalsOf = (data: { totalExact: string }[]): bigint[] => data.map(({ totalExact }) => inUnits(totalExact)).sort();

/** A decimal as a whole number of its 38th places. */
function inUnits(decimal: string): bigint {
  const [whole, fraction = ''] = decimal.split('.');
  return BigInt(whole + fraction.padEnd(38, '0'));
}
