const FIRST_SYLLABLE = 0xac00;
const LAST_SYLLABLE = 0xd7a3;
const REPLACEMENT = 0xfffd;

let table: Uint16Array | undefined;

const isLetter = (byte: number): boolean => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;

/** The code of each pair of bytes. Windows fills the pairs that EUC-KR leaves free with the missing syllables, in order. */
function buildTable(): Uint16Array {
  const codes = new Uint16Array(0x10000);
  const standard = new TextDecoder('euc-kr');
  const free: number[] = [];
  for (let lead = 0x81; lead < 0xff; lead++) {
    for (let trail = 0x41; trail < 0xff; trail++) {
      if (lead > 0xa0 && trail > 0xa0)
        codes[(lead << 8) | trail] = standard.decode(Uint8Array.of(lead, trail)).charCodeAt(0);
      else if (trail > 0x80 || isLetter(trail)) free.push((lead << 8) | trail);
    }
  }
  const known = new Set(codes);
  for (let code = FIRST_SYLLABLE, next = 0; code <= LAST_SYLLABLE; code++) {
    if (!known.has(code)) codes[free[next++] as number] = code;
  }
  codes.set([0x20ac, 0xae], 0xa2e6); // € and ®, which came later.
  return codes;
}

/** Korean as Windows saves it. Node's `TextDecoder` lacks 8,822 of its syllables, and reads them as other text. */
export function koreanDecoder(): (bytes?: Uint8Array) => string {
  table ??= buildTable();
  const codes = table;
  let lead = 0;
  return (bytes) => {
    if (!bytes) return lead === 0 ? '' : String.fromCharCode(REPLACEMENT);
    const text = new Uint16Array(bytes.length + 1);
    let length = 0;
    for (const byte of bytes) {
      if (lead !== 0) {
        const code = codes[(lead << 8) | byte];
        text[length++] = code || REPLACEMENT;
        lead = 0;
        // A bad pair must not swallow a delimiter.
        if (code || byte >= 0x80) continue;
      }
      if (byte < 0x80) text[length++] = byte;
      else lead = byte;
    }
    return new TextDecoder('utf-16le').decode(text.subarray(0, length));
  };
}
