// With a million departments, making a string of each name and line would take a sixth of the job. Most names need no
// quotes and cannot begin a formula, so their bytes are copied as they are.
import type { Totals } from '../merge/totals.ts';
import { NEEDS_CARE } from './csv-writer.ts';

const [NUL, LF, COMMA] = [0x00, 0x0a, 0x2c];
/** The UTF-8 bytes that are left out may begin white space or a full-width sign. */
const SAFE_START = /[\w#(\xc3-\xe0\xe4-\xee\xf0-\xf4]/;
const [BEGINS, FOLLOWS] = [1, 2];
/** Where in a name each byte may stand. */
const PLACES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  return (SAFE_START.test(character) ? BEGINS : 0) | (NEEDS_CARE.test(character) ? 0 : FOLLOWS);
});
/** A sum of any number of values that have 38 digits, with its sign, point and comma. */
const MOST_VALUE_BYTES = 100;

let spare = Buffer.alloc(0);

/** The CSV lines of the departments from `first` up to `end`, or undefined if one of their names needs care. */
export function plainLines(totals: Totals, first: number, end: number): Uint8Array | undefined {
  const { text, bounds } = totals.departments.keys;
  const measures = totals.functions.length;
  const most = (bounds[end] as number) - (bounds[first] as number) + (end - first) * (1 + MOST_VALUE_BYTES * measures);
  if (spare.length < most) spare = Buffer.allocUnsafeSlow(most);
  const [lines, places] = [spare, PLACES];
  let length = 0;
  for (let place = first; place < end; place++) {
    let allowed = BEGINS;
    for (let at = bounds[place] as number, stop = bounds[place + 1] as number; at < stop; at++) {
      const byte = text[at] as number;
      if ((places[byte] as number) & allowed) {
        lines[length++] = byte;
        allowed = FOLLOWS;
      } else if (byte === NUL) {
        // A NUL parts the names of a group's key.
        lines[length++] = COMMA;
        allowed = BEGINS;
      } else return undefined;
    }
    for (let measure = 0; measure < measures; measure++) {
      const value = totals.value(place, measure) ?? '';
      lines[length++] = COMMA;
      for (let at = 0; at < value.length; at++) lines[length++] = value.charCodeAt(at);
    }
    lines[length++] = LF;
  }
  return Buffer.from(lines.subarray(0, length));
}
