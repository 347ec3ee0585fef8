import { StringDecoder } from 'node:string_decoder';
import { JobError } from '@tallyline/contracts/errors';
import { type Chunks, detectUtf16, inBlocks, streamDecoder } from '@tallyline/csv';
import { Tags } from './tags.ts';

/** Small enough that a piece and what is made of it die young, which keeps the heap small. */
export const PIECE_BYTES = 48 << 10;
const MAX_ELEMENT_LENGTH = 16 << 20;

/** Whether `xml` ends inside a CDATA section or a comment, where what looks like a tag is none. */
const endsInAside = (xml: string): boolean =>
  xml.includes('!') &&
  (xml.lastIndexOf('<![CDATA[') > xml.lastIndexOf(']]>') || xml.lastIndexOf('<!--') > xml.lastIndexOf('-->'));

/** Node's own decoder of UTF-8 is several times quicker than `TextDecoder`. */
function decoderOf(head: Uint8Array): (bytes: Uint8Array) => string {
  const utf16 = detectUtf16(head.subarray(0, 2));
  const utf8 = new StringDecoder('utf8');
  return utf16 ? streamDecoder(utf16) : (bytes) => utf8.write(bytes);
}

/**
 * Streams an XML part in pieces that are cut only where an element of the given names, such as `row|cols`, ends.
 * Once `hasEnough`, the rest is read only for the sake of its checksum.
 */
export async function* xmlPieces(chunks: Chunks, cutAfter: string, hasEnough?: () => boolean): AsyncIterable<Tags> {
  const name = `(?:\\w+:)?(?:${cutAfter})`;
  const upToLastCut = new RegExp(`^.*<(?:/${name}\\s*|${name}(?:\\s[^<>]*)?/)>`, 's');
  let decode: ReturnType<typeof decoderOf> | undefined;
  let held = '';
  for await (const chunk of inBlocks(chunks, PIECE_BYTES)) {
    if (hasEnough?.()) continue;
    decode ??= decoderOf(chunk);
    const text = decode(chunk);
    const cut = upToLastCut.exec(text)?.[0].length ?? 0;
    // `join` makes a flat string, which is quicker to step through than the pair that `+` makes.
    const piece = cut > 0 ? [held, text.slice(0, cut)].join('') : '';
    if (piece && !endsInAside(piece)) {
      held = text.slice(cut);
      yield new Tags(piece);
    } else held += text;
    if (held.length > MAX_ELEMENT_LENGTH) {
      throw new JobError(
        'LIMIT_EXCEEDED',
        `A row or text of the workbook takes more than ${MAX_ELEMENT_LENGTH} bytes.`,
      );
    }
  }
  if (!hasEnough?.()) yield new Tags(held);
}

/** Every tag of a small part, such as the list of sheets. */
export async function forEachTag(chunks: Chunks, cutAfter: string, visit: (tag: Tags) => void): Promise<void> {
  for await (const tags of xmlPieces(chunks, cutAfter)) while (tags.next()) visit(tags);
}

/** Only the opening tags with these names, such as `table|style`: much quicker than stepping through all. */
export function* tagsNamed(tags: Tags, names: string): Iterable<Tags> {
  const opening = new RegExp(`<!--.*?-->|<!\\[CDATA\\[.*?\\]\\]>|<(?:\\w+:)?(${names})[\\s/>]`, 'gs');
  for (const { 1: name, index } of tags.xml.matchAll(opening)) {
    tags.at = index;
    if (name && tags.next()) yield tags;
  }
}
