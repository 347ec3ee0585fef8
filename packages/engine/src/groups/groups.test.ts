import { decimalOf, formatDecimal } from '@tallyline/contracts/decimal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { RUNS } from '../testing/messy-files.ts';
import { keyOf, partsOf } from './group-keys.ts';
import { GroupTable } from './group-table.ts';
import { Groups } from './groups.ts';
import { Keys } from './keys.ts';
import { sortedIndexes } from './sort-keys.ts';
import { sortedByMeasure } from './sort-measures.ts';

const SLOTS = ['sum', 'min', 'max'].map((kind) => ({ kind, scale: 4 }));
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const key = fc.string({ unit: fc.constantFrom('aaaa', 'b', '\0', '\x01', '\x02', '\uffff', '😀'), maxLength: 3 });
const units = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.maxSafeInteger());
const additions = fc.array(fc.tuple(key, units, fc.boolean()), { maxLength: 80, size: 'max' });

it('adds up and compares exactly as BigInts do, in the order of code points', () => {
  fc.assert(
    fc.property(fc.array(additions, { maxLength: 5 }), (batches) => {
      const groups = new Groups(SLOTS, 1000);
      const expected = new Map();
      for (const batch of batches) {
        const table = GroupTable.withRoom(SLOTS);
        for (const [name, count, asRow] of batch) {
          const value = decimalOf(BigInt(count), 4);
          const [sum, least, most] = expected.get(name) ?? [0n, value, value];
          expected.set(name, [sum + value, value < least ? value : least, value > most ? value : most]);
          const group = table.push(name);
          if (asRow) groups.addRow(name, 0, [value, value, value]);
          else {
            table.figures.addRows(group, 1, 0);
            for (const slot of SLOTS.keys()) table.figures.addUnits(group, slot, count);
          }
        }
        groups.addSorted(table.sorted());
      }

      const table = groups.table();
      const outputs = SLOTS.map(({ kind }, slot) => ({ function: kind, accumulators: [slot] }));
      const sorted = [...expected].sort(([a], [b]) => byBytes(a, b));
      expect(
        [...table.keys].map((name, group) => [name, outputs.map((one) => table.figures.text(group, one))]),
      ).toEqual(sorted.map(([name, values]) => [name, values.map(formatDecimal)]));
      expect([...sortedByMeasure(table, outputs[0], { descending: true, nulls: 'last' })]).toEqual(
        [...sorted.keys()].sort((a, b) => Number(sorted[b][1][0] - sorted[a][1][0])),
      );
    }),
    { ...RUNS, numRuns: 300 },
  );
});

it('joins any names into a key that sorts as they do, and gives them back', () => {
  const pair = fc.tuple(key, key);
  fc.assert(
    fc.property(pair, pair, (one, other) => {
      expect(partsOf(keyOf(one))).toEqual(one);
      expect(byBytes(keyOf(one), keyOf(other))).toBe(byBytes(one[0], other[0]) || byBytes(one[1], other[1]));
    }),
    RUNS,
  );
});

it('sorts thousands of keys that share their beginnings', () => {
  const unit = fc.constantFrom('Store ', '0', '1', '\0', 'é', '😀');
  fc.assert(
    fc.property(fc.array(fc.string({ unit, maxLength: 8 }), { maxLength: 3000, size: 'max' }), (names) => {
      const keys = Keys.withRoom(0, 0);
      for (const name of names) keys.push(name);
      expect(Array.from(sortedIndexes(keys), (index) => names[index])).toEqual(
        names.toSorted((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b))),
      );
    }),
    { ...RUNS, numRuns: 30 },
  );
});
