import { detectUtf16 } from '../charset/unicode.ts';
import { unsupported } from './faults.ts';

/** How many of a file's first bytes say what it is. */
export const HEAD_BYTES = 1024;

const REPACK = 'Unpack it and send the file inside, or pack that with gzip or zip.';

/** Each is matched against the first bytes, read as Latin-1, and is strict enough that no header row fits it. */
const BINARY: [signature: RegExp, what: string, advice?: string][] = [
  [/^\x89PNG\r?\n/, 'a PNG image'],
  [/^\xff\xd8\xff/, 'a JPEG image'],
  [/^GIF8[79]a/, 'a GIF image'],
  [/^RIFF.{4}WEBP/s, 'a WebP image'],
  [/^(II\*\0|MM\0\*)/, 'a TIFF image'],
  [/^BM.{4}\0{4}/s, 'a BMP image'],
  [/^\0{3}.ftyp/s, 'a photo or video'],
  [/^%PDF-\d/, 'a PDF document'],
  [/^\{\\rtf/, 'an RTF document'],
  [
    /^\xd0\xcf.\xe0\xa1\xb1/s,
    'an old Excel workbook (.xls), a password-protected one, or another old Office document',
    'Save it as CSV or .xlsx, with no password.',
  ],
  [/^SQLite format 3\0/, 'an SQLite database'],
  [/^PAR1[^ -~\t]/, 'a Parquet file'],
  [/^ARROW1\0/, 'an Arrow file'],
  [/^7z\xbc\xaf/, 'a 7z archive', REPACK],
  [/^Rar![^ -~\t]/, 'a RAR archive', REPACK],
  [/^BZh\d1AY&SY/, 'a bzip2 archive', REPACK],
  [/^\xfd7zXZ\0/, 'an xz archive', REPACK],
  [/^\(\xb5\/\xfd/, 'a Zstandard archive', REPACK],
  [/^.{257}ustar( {2})?\0/s, 'a tar archive', REPACK],
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, 'UTF-32 text', 'Save it as UTF-8.'],
];

const MARKUP: [signature: RegExp, what: string][] = [
  [/^(\[\s*)?\{\s*"[^"\n]*"\s*:|^\[\s*\[\s*["\d-]|^(\[\s*\]|\{\s*\})\s*$/, 'JSON'],
  [/^(<!--.*?-->\s*)?<(!doctype html|html|head|body|table|meta|div|style)[\s>]/is, 'an HTML page'],
  [/^MIME-Version:/i, 'a saved web page or email'],
  [/^<\?xml\s/, 'an XML document'],
];

/** Text may hold tabs, line ends, escapes, ASCII's own separators and SOH, which some exports delimit with. */
const isBinaryCode = (code: number): boolean => code === 0 || (code > 1 && code < 9) || (code > 13 && code < 26);

/** `subject` begins the error's sentence, for content that is none of the three. */
export function classify(bytes: Uint8Array, subject: string): 'text' | 'gzip' | 'zip' {
  const head = bytes.subarray(0, HEAD_BYTES);
  if (head[0] === 0x1f && head[1] === 0x8b) return 'gzip';
  const raw = String.fromCharCode.apply(null, head as unknown as number[]);
  if (['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'].includes(raw.slice(0, 4))) return 'zip';
  for (const [signature, what, advice] of BINARY) {
    if (signature.test(raw)) throw unsupported(`${subject} is ${what}`, advice);
  }

  const text = new TextDecoder(detectUtf16(head) ?? 'utf-8').decode(head).trimStart();
  for (const [signature, what] of MARKUP) {
    if (signature.test(text)) throw unsupported(`${subject} is ${what}`);
  }
  // Some databases pad cells or files with NUL, so inside text a run of them is not held against it.
  const unpadded = text.replace(/(?<=[ -~\r\n])\0+(?=[,;|"\t\r\n]|$)/g, '');
  let binary = 0;
  for (let at = 0; at < unpadded.length; at++) if (isBinaryCode(unpadded.charCodeAt(at))) binary++;
  if (binary > 1 + unpadded.length / 50) throw unsupported(`${subject} is binary data, not a table`);
  return 'text';
}
