import { startsWithBom } from '../reader/index.ts';
import { type Trial, tryDialect } from './trial.ts';

export interface Dialect {
  delimiter: string;
  quote: string;
  /** Some rows are wrapped whole in quotes: see `RecordReader.unwrap`. */
  wrapped: boolean;
  /** The length of a byte-order mark and of Excel's `sep=` line. */
  skipBytes: number;
}

interface GivenDialect {
  delimiter?: string | undefined;
  quote?: string | undefined;
}

/** The first wins a tie, as the later ones are likelier to be part of a cell. */
export const DELIMITERS = ['\t', ';', '|', ','];
/** A spreadsheet that saves the file again may quote this line and pad it with empty cells. */
const SEP_LINE = /^("?)sep=([^\r\n"\x80-\uffff])\1[,;\t ]*(?:\r\n?|\n|$)/i;

/** Excel's way to name the delimiter, on a line of its own at the start. */
export function readSepLine(text: string): { delimiter: string; length: number } | undefined {
  const match = SEP_LINE.exec(text);
  return match ? { delimiter: match[2] as string, length: match[0].length } : undefined;
}

/** Works on the start of a text in an ASCII-compatible charset. `final` says that the sample is all of it. */
export function sniffDialect(sample: Uint8Array, final: boolean, given: GivenDialect): Dialect {
  const markBytes = startsWithBom(sample, 0, sample.length) ? 3 : 0;
  const sepLine = readSepLine(String.fromCharCode(...sample.subarray(markBytes, markBytes + 256)));
  const skipBytes = markBytes + (sepLine?.length ?? 0);
  const table = sample.subarray(skipBytes);
  const stated = given.delimiter ?? sepLine?.delimiter;

  const bestWith = (quote: string): Trial => {
    const present = DELIMITERS.filter((delimiter) => delimiter !== quote && table.includes(delimiter.charCodeAt(0)));
    const trials = (stated ? [stated] : present).map((delimiter) => tryDialect(table, final, delimiter, quote));
    const unsplit = { delimiter: stated ?? ',', quote, score: 0, wrapped: false, quotedShare: 0 };
    return trials.reduce((best, trial) => (trial.score > best.score ? trial : best), unsplit);
  };

  let best = bestWith(given.quote ?? '"');
  if (given.quote === undefined && best.quotedShare === 0 && stated !== "'" && table.includes(0x27)) {
    // Apostrophes are quotes only where most rows have a cell between them.
    const single = bestWith("'");
    if (single.quotedShare > 0.5 && single.score >= best.score) best = single;
  }
  return { delimiter: best.delimiter, quote: best.quote, wrapped: best.wrapped, skipBytes };
}
