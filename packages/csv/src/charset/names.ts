import { JobError } from '@tallyline/contracts/errors';
import { OWN_CODE_PAGES } from './code-pages.ts';

const MULTI_BYTE = /^(utf-|shift_jis|euc-|gb|big5|iso-2022)/;
const SUGGESTED = ['utf-8', 'utf-16le', 'windows-1252', 'windows-1250', 'windows-1251', 'shift_jis', 'gbk'];

/** What Windows, Python and iconv call them, without punctuation, where the Encoding Standard has no such label. */
const ALIASES: [alias: RegExp, label: string][] = [
  [/^(utf8(sig|bom|mb4)?|cp65001)$/, 'utf-8'],
  [/^(utf16|ucs2)(le)?$/, 'utf-16le'],
  [/^(utf16|ucs2)be$/, 'utf-16be'],
  [/^(?:cp|win|windows)?(125\d|874)$/, 'windows-$1'],
  [/^(?:cp|ibm|dos|oem)?(437|850|852|866)$/, 'ibm$1'],
  [/^iso8859(\d+)$/, 'iso-8859-$1'],
  [/^latin(\d)$/, 'latin$1'],
  [/^latin9$/, 'iso-8859-15'],
  [/^ansi$/, 'windows-1252'],
  [/^macroman$/, 'macintosh'],
  [/^maccyrillic$/, 'x-mac-cyrillic'],
  [/^(koi8|euc)(\w+)$/, '$1-$2'],
  [/^(shiftjis|(cp|ms|windows)932)$/, 'shift_jis'],
  [/^(cp|ms|windows)936$/, 'gbk'],
  [/^((cp|ms)949|uhc)$/, 'euc-kr'],
  [/^(cp|ms|windows)950$/, 'big5'],
];

function canonical(label: string): string | undefined {
  if (OWN_CODE_PAGES.has(label)) return label;
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** A charset's name in the Encoding Standard, in lower case. As there, `latin1` and `ascii` are windows-1252. */
export function resolveCharset(name: string): string {
  const bare = name.toLowerCase().replace(/[\s_-]/g, '');
  const labels = ALIASES.filter(([alias]) => alias.test(bare)).map(([alias, label]) => bare.replace(alias, label));
  const charset = [name, ...labels].map(canonical).find(Boolean);
  if (charset) return charset;
  throw new JobError(
    'UNSUPPORTED_FORMAT',
    `The charset "${name}" is not known. Set the charset option to a name such as ${SUGGESTED.join(', ')}.`,
    [{ option: 'charset', candidates: SUGGESTED }],
  );
}

/** Takes a name that `resolveCharset` gave. */
export const isSingleByte = (charset: string): boolean => !MULTI_BYTE.test(charset);
