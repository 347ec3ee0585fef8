import { expect, test } from 'vitest';
import { plainMessage } from './plain-message.ts';

test.each([
  ['It holds numbers like "1.234". Set decimal to "." or ",".', 'It holds numbers like "1.234".'],
  ['It was read as utf-8; set charset to choose.', 'It was read as utf-8.'],
  ['The first row was counted. If "2024" is a name, set header to true.', 'The first row was counted.'],
  ['None was found; if the file has more than one, set delimiter. The columns for sum are "A".', 'None was found.'],
  ['No row has both. Check groupBy, sum and delimiter.', 'No row has both.'],
  [
    'Not clear. Set sum to one of "A". To read another sheet, set sheet to one of "Jan" and "Feb".',
    'Not clear. The sheets are "Jan" and "Feb".',
  ],
  ['This is a PNG image. Save the table as CSV', 'This is a PNG image. Save the table as CSV.'],
])('%s', (message, plain) => {
  expect(plainMessage(message)).toBe(plain);
});
