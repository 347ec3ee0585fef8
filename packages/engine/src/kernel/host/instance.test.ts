import { isUtf8 } from 'node:buffer';
import { countUtf8 } from '@tallyline/csv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Instance } from './instance.ts';

test('the kernel counts UTF-8 as the csv package does, and leaves the window as it was', () => {
  const { exports, views } = Instance.acquire();
  const edges = [0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5];
  const bytes = fc.oneof(
    fc.array(fc.constantFrom(...edges), { size: 'medium' }).map((list) => Buffer.from(list)),
    fc.string({ unit: 'binary', size: 'medium' }).map((text) => Buffer.from(text)),
  );
  fc.assert(
    fc.property(bytes, fc.nat(3), (text, cut) => {
      views.window.set(text);
      const end = Math.max(0, text.length - cut);
      const good = exports.countUtf8(0, end, isUtf8(text.subarray(0, end)));
      expect({ good, bad: exports.badBytes.value }).toEqual(countUtf8(text, 0, end));
      expect(views.window.subarray(0, text.length).equals(text)).toBe(true);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
