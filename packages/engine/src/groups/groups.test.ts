import fc from 'fast-check';
import { expect, it } from 'vitest';
import { RUNS } from '../testing/messy-files.ts';
import { amountOf, formatAmount } from '../values/amounts.ts';
import { MAX_UNITS } from './figures.ts';
import { GroupTable } from './group-table.ts';
import { Groups } from './groups.ts';
import { Keys } from './keys.ts';
import { sortedIndexes } from './sort-keys.ts';

const key = fc.string({ unit: fc.constantFrom('aaaa', 'b', '\0', '\uffff', '😀'), maxLength: 3 });
const units = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -MAX_UNITS, max: MAX_UNITS }));
const additions = fc.array(fc.tuple(key, units, units, fc.boolean()), { maxLength: 80, size: 'max' });

it('adds up exactly as BigInts do, in the order of code points', () => {
  fc.assert(
    fc.property(fc.array(additions, { maxLength: 5 }), (batches) => {
      const groups = new Groups(1000);
      const expected = new Map();
      for (const batch of batches) {
        const table = GroupTable.withRoom();
        for (const [name, whole, fraction, asRow] of batch) {
          const amount = amountOf(BigInt(whole), 0) + amountOf(BigInt(fraction), 8);
          expected.set(name, (expected.get(name) ?? 0n) + amount);
          const index = table.push(name);
          if (asRow && whole === 0) groups.addRow(name, amount, 0);
          else {
            table.figures.addRows(index, 1, 0);
            table.figures.addUnits(index, whole, fraction);
          }
        }
        groups.addSorted(table.sorted());
      }

      const { keys, figures } = groups.table();
      const sorted = [...expected].sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
      expect([...keys].map((name, index) => [name, figures.total(index)])).toEqual(
        sorted.map(([name, total]) => [name, formatAmount(total)]),
      );
      expect([keys.includes('b'), keys.includes('c')]).toEqual([expected.has('b'), false]);
      if (keys.count > 1) expect(figures.compareTotals(0, 1)).toBe(Math.sign(Number(sorted[0][1] - sorted[1][1])));
    }),
    { ...RUNS, numRuns: 300 },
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
