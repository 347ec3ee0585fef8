import { decoderFor } from '../charset/decode.ts';
import { DELIMITERS, readSepLine, sniffDialect } from '../dialect/sniff.ts';
import { CR, isLineEnd, LF } from '../reader/bytes.ts';
import type { Lookahead } from './lookahead.ts';
import type { ParseOptions } from './types.ts';

const SAMPLE_BYTES = 64 << 10;

async function skipLine(ahead: Lookahead): Promise<boolean> {
  for (let line = await ahead.peekLine(SAMPLE_BYTES); line.length > 0; line = await ahead.peekLine(SAMPLE_BYTES)) {
    ahead.skip(line.length);
    if (line.at(-1) === CR && (await ahead.peek(1))[0] === LF) ahead.skip(1);
    if (isLineEnd(line.at(-1))) return true;
  }
  return false;
}

/** Passes over what stands above the first record, and settles the delimiter. */
export async function readPreamble(
  ahead: Lookahead,
  options: ParseOptions,
): Promise<{ delimiter: string; lines: number }> {
  const { quote = '"', skipLines = 0 } = options;
  let { delimiter } = options;
  let lines = 0;
  let line: Uint8Array;
  let text: string;
  for (; ; lines++) {
    line = await ahead.peekLine(SAMPLE_BYTES);
    text = decoderFor('utf-8')(line, 0, line.length).replace(/^\ufeff/, '');
    const named = lines === 0 ? readSepLine(text) : undefined;
    delimiter ??= named?.delimiter;
    const above = named !== undefined || lines < skipLines || /^[\r\n]/.test(text);
    if (!above || !(await skipLine(ahead))) break;
  }
  if (delimiter !== undefined) return { delimiter, lines };

  // Most first lines hold only one candidate, and then there is no need to wait for more.
  const parts = text.split(quote);
  const unquoted = parts.filter((_, index) => index % 2 === 0).join('');
  const candidates = DELIMITERS.filter((candidate) => unquoted.includes(candidate));
  if (candidates.length < 2 && parts.length % 2 === 1) return { delimiter: candidates[0] ?? ',', lines };
  const sample = await ahead.peek(SAMPLE_BYTES);
  return { delimiter: sniffDialect(sample, sample.length < SAMPLE_BYTES, { quote }).delimiter, lines };
}
