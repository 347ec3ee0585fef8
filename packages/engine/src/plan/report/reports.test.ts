import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { Collector } from '../../classify/collector.ts';
import { filesOf, inShards, read, warningCodes } from '../../testing/outcome.ts';
import { randomReports } from '../../testing/random-reports.ts';

const SETTINGS = { seed: Number(process.env.SEED ?? 12), numRuns: Number(process.env.RUNS ?? 20), endOnFailure: true };

const centsOf = (result) =>
  Object.fromEntries([...result.rows()].map(({ department, total }) => [department, Math.round(100 * total)]));

it('reads back the table that a random report was made of, sharded or not', async () => {
  await fc.assert(
    fc.asyncProperty(randomReports, async ({ text, departments, sections, sales, grandTotal, hasHeadings }) => {
      const whole = await read(text);
      expect(centsOf(whole)).toEqual(departments);
      expect(whole.counts).toMatchObject({ rowsCounted: sales, rowsSkipped: 0 });
      expect(warningCodes(whole)).toEqual(['SUMMARY_ROWS']);
      if (grandTotal !== undefined) expect(whole.counts.statedTotal).toMatchObject({ agrees: true });

      const shardBytes = Math.ceil(text.length / 5);
      const sharded = await inShards(filesOf({ 'report.csv': text }), shardBytes);
      expect([centsOf(sharded), sharded.counts, sharded.warnings]).toEqual([departments, whole.counts, whole.warnings]);
      if (!hasHeadings) return;
      expect(centsOf(await inShards(filesOf({ 'report.csv': text }, { groupBy: '#section' }), shardBytes))).toEqual(
        sections,
      );
    }),
    SETTINGS,
  );
}, 300_000);

it('loses no row of a plain table of small whole numbers', async () => {
  const names = fc.constantFrom('Toys', 'Books', 'Garden', 'Soma', 'Total Care', 'Music');
  const tables = fc.record({
    rows: fc.array(fc.tuple(names, fc.integer({ min: -2, max: 12 })), { minLength: 1, maxLength: 150, size: 'max' }),
    date: fc.constantFrom('', '2024-03-14,'),
  });
  await fc.assert(
    fc.asyncProperty(tables, async ({ rows, date }) => {
      const lines = rows.map(([name, sales]) => `${name},${date}${sales}\n`);
      const { counts } = await read(`Department,${date && 'Date,'}Sales\n${lines.join('')}`);
      expect(counts.rowsCounted).toBe(rows.length);
    }),
    { ...SETTINGS, numRuns: 10 * SETTINGS.numRuns },
  );
});

it('leaves the thousands of subtotals of a long report to the kernel', async () => {
  const groups = Array.from({ length: 4000 }, (_, group) => {
    const [a, b] = [1009 + ((group * 7919) % 5000), 307 + ((group * 104_729) % 3000)];
    return `Shop ${group},2024-03-14,${a}\nShop ${group},2024-03-15,${b}\nZork Shop ${group},,${a + b}\n`;
  });
  const taken = vi.spyOn(Collector.prototype, 'take');
  const { counts } = await read(`Department,Date,Sales\n${groups.join('')}`);
  expect(counts).toMatchObject({ rowsCounted: 8000, rowsIgnored: 4000 });
  expect(taken.mock.calls.length).toBeLessThan(30);
  taken.mockRestore();
});
