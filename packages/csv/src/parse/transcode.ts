import { toUtf8 } from '../charset/decode.ts';
import { detectCharset } from '../charset/detect.ts';
import { resolveCharset } from '../charset/names.ts';
import { countUtf8, findNonAscii } from '../charset/unicode.ts';
import { type Chunks, concat } from '../chunks.ts';
import { unsupported } from '../content/faults.ts';
import { classify } from '../content/signatures.ts';
import { peekHead } from './decompress.ts';
import { Lookahead } from './lookahead.ts';

const EVIDENCE_BYTES = 64 << 10;
/** Enough of what came before the first accent to hold the start of its word. */
const CONTEXT_BYTES = 32;

const inUtf8 = (chunks: Chunks, charset: string): Chunks => (charset === 'utf-8' ? chunks : toUtf8(chunks, charset));

/** ASCII reads the same in every charset that is guessed, so the choice waits for the first byte beyond it. */
async function* decideLate(ahead: Lookahead, hints: string[]): Chunks {
  let context: Uint8Array = new Uint8Array();
  for (let chunk = await ahead.peekSome(); (chunk[0] ?? 0x80) < 0x80; chunk = await ahead.peekSome()) {
    const ascii = chunk.subarray(0, findNonAscii(chunk, 0, chunk.length));
    context = concat([context, ascii.subarray(-CONTEXT_BYTES)]).subarray(-CONTEXT_BYTES);
    ahead.skip(ascii.length);
    yield ascii;
  }
  const line = await ahead.peekLine(EVIDENCE_BYTES);
  const plainlyUtf8 = countUtf8(line, 0, line.length).bad === 0;
  const charset = plainlyUtf8
    ? 'utf-8'
    : detectCharset(concat([context, await ahead.peek(EVIDENCE_BYTES)]), hints).charset;
  yield* inUtf8(ahead.rest(), charset);
}

/** Text in UTF-8. `stated` is the charset that the caller or the input names, and `hints` are expected words. */
export async function* transcode(chunks: Chunks, stated: string | undefined, hints: string[]): Chunks {
  const ahead = new Lookahead(chunks);
  try {
    const head = await peekHead(ahead);
    if (classify(head, 'The input') !== 'text') {
      throw unsupported('The input is a workbook or an archive', 'Save the table as CSV, or unpack it first.');
    }
    const { charset, certain } = detectCharset(head, []);
    const known = certain ? charset : stated;
    yield* known === undefined ? decideLate(ahead, hints) : inUtf8(ahead.rest(), resolveCharset(known));
  } finally {
    await ahead.close();
  }
}
