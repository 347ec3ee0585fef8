import fc from 'fast-check';
import { expect, it } from 'vitest';
import { RUNS } from '../testing/messy-files.ts';
import { sortedIndexes } from './sort-keys.ts';

it('sorts as the language does, and keeps equal keys in order', () => {
  const key = fc.string({ unit: fc.constantFrom('a', 'b', '\0', '\uffff', '😀'), maxLength: 6 });
  fc.assert(
    fc.property(fc.array(key, { maxLength: 300, size: 'max' }), (keys) => {
      const expected = [...keys.keys()].sort((a, b) => Number(keys[a] > keys[b]) - Number(keys[a] < keys[b]));
      expect([...sortedIndexes(keys)]).toEqual(expected);
    }),
    { ...RUNS, numRuns: 200 },
  );
});
