import { isAscii } from 'node:buffer';
import { type Chunks, countUtf8, detectCharset, inBlocks, resolveCharset, streamDecoder, toUtf8 } from '@tallyline/csv';

const BLOCK_BYTES = 256 << 10;
const DECLARATION = /<(?:\?xml[^>]*encoding|meta[^>]*charset)\s*=\s*["']?([\w-]+)/i;

/** XML, HTML or JSON in UTF-8. A byte-order mark counts most, then the `given` charset, a declaration, and a guess. */
export function markupAsUtf8(bytes: Chunks, head: Uint8Array, given: string | undefined): Chunks {
  const { charset, certain } = detectCharset(head, []);
  const stated = certain ? charset : given ? resolveCharset(given) : declaredIn(head);
  return stated ? toUtf8(bytes, stated) : guessing(bytes);
}

/** UTF-8 and UTF-16 are often declared wrongly, and the bytes tell them better. */
function declaredIn(head: Uint8Array): string | undefined {
  const label = DECLARATION.exec(Buffer.from(head).toString('latin1'))?.[1];
  const { good, bad } = countUtf8(head, 0, head.length);
  if (!label || /^utf|^unicode/i.test(label) || good > bad) return undefined;
  try {
    return resolveCharset(label);
  } catch {
    return undefined;
  }
}

/** The guess waits for the first bytes that are not ASCII. */
async function* guessing(bytes: Chunks): Chunks {
  let charset: string | undefined;
  let decode: ReturnType<typeof streamDecoder> | undefined;
  for await (const block of inBlocks(bytes, BLOCK_BYTES)) {
    if (charset === undefined && !isAscii(block)) {
      charset = detectCharset(block, []).charset;
      if (charset !== 'utf-8') decode = streamDecoder(charset);
    }
    yield decode ? Buffer.from(decode(block)) : block;
  }
}
