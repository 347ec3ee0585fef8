import { isUtf8 } from 'node:buffer';
import { countUtf8, findLineEnd } from '@tallyline/csv';

const MAX_LINES = 32;
const LINE_BYTES = 400;
const LEAD_IN_BYTES = 40;
const BLOCK_BYTES = 4096;

/** Well-formed multi-byte UTF-8 characters, and bytes that belong to none. */
export interface Utf8Counts {
  good: number;
  bad: number;
}

export interface CharsetFindings extends Utf8Counts {
  /** Parts of the first lines that are not UTF-8, one character to a byte, to guess a legacy charset from. */
  badLines: string[];
}

/** What the bytes say about being UTF-8. */
export class CharsetEvidence {
  readonly findings: CharsetFindings = { good: 0, bad: 0, badLines: [] };

  /** `lines` must be whole. `count`, if given, is a faster way to count them. */
  add(lines: Uint8Array, count = (): Utf8Counts => countUtf8(lines, 0, lines.length)): void {
    const { good, bad } = count();
    this.findings.good += good;
    this.findings.bad += bad;
    if (bad > 0) this.#keepBadLines(lines);
  }

  absorb({ good, bad, badLines }: CharsetFindings): void {
    this.findings.good += good;
    this.findings.bad += bad;
    this.findings.badLines.push(...badLines.slice(0, MAX_LINES - this.findings.badLines.length));
  }

  #keepBadLines(lines: Uint8Array): void {
    const { badLines } = this.findings;
    for (let start = 0, blockEnd = 0; start < lines.length && badLines.length < MAX_LINES; ) {
      // Such lines may be rare, so whole blocks of lines are passed over where they can be.
      if (start >= blockEnd) {
        blockEnd = findLineEnd(lines, Math.min(start + BLOCK_BYTES, lines.length), lines.length);
        if (isUtf8(lines.subarray(start, blockEnd))) start = blockEnd;
      }
      const line = lines.subarray(start, findLineEnd(lines, start, lines.length));
      start += line.length + 1;
      if (isUtf8(line)) continue;
      const from = Math.max(0, line.findIndex((byte) => byte > 0x7f) - LEAD_IN_BYTES);
      badLines.push(Buffer.from(line.subarray(from, from + LINE_BYTES)).toString('latin1'));
    }
  }
}
