import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { slotsOf } from '../groups/figures.ts';
import { makeSchedule, mergeShards, pack, scanShard } from '../index.ts';
import { queryOf } from '../query/query.ts';
import { unpack } from '../scan/partial.ts';
import { messyFile, messyQuestion, noisyFile, RUNS } from '../testing/messy-files.ts';
import { filesOf, inShards, LIMITS, outcomeOf, read, totalsOf } from '../testing/outcome.ts';

const sharded = (file, shardBytes, options = {}, limits = LIMITS) =>
  inShards(filesOf({ '': file }, options, limits), shardBytes);

async function partialsOf(file, shardBytes) {
  const files = filesOf({ '': file });
  const schedule = await makeSchedule(files, { shardBytes });
  const partials = await Promise.all(schedule.shards.map((shard) => scanShard(files, schedule, shard).then(pack)));
  return { partials, merge: (chosen) => mergeShards(files, schedule, chosen) };
}

describe('sharded equals unsharded', () => {
  it.each([
    ['messy tables', messyFile],
    ['messy tables under random queries', messyQuestion],
    ['noise', noisyFile],
  ])(
    'on %s, down to shards of one byte',
    async (_, files) => {
      const sizes = fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 13, max: 800 }));
      await fc.assert(
        fc.asyncProperty(files, sizes, async ({ bytes, options }, shardBytes) => {
          const whole = await outcomeOf(() => read(bytes, options));
          expect(await outcomeOf(() => sharded(bytes, shardBytes, options))).toEqual(whole);
        }),
        { ...RUNS, numRuns: RUNS.numRuns / 4 },
      );
    },
    600_000,
  );

  const filler = (row) => row.repeat(10_000);
  it.each([
    ['a decimal comma', `Department;Sales\n${filler('Toys;1.000\n')}Toys;0,5\n`, { Toys: '10000000.5' }],
    [
      'an accent',
      Buffer.from(`Department,Sales\n${filler('Toys,1.0\n')}Caf\xe9,2\n`, 'latin1'),
      { Toys: '10000', Café: '2' },
    ],
    [
      'Shift-JIS',
      Buffer.from(`Department,Sales\n${filler('Toys,1.0\n')}\x83\x49\x83\x93\x83\x89\x83\x43\x83\x93,2\n`, 'latin1'),
      { Toys: '10000', オンライン: '2' },
    ],
  ])('when the last shard alone shows %s', async (_, file, totals) => {
    expect(totalsOf(await sharded(file, 20_000))).toEqual(totals);
    expect(await outcomeOf(() => sharded(file, 20_000))).toEqual(await outcomeOf(() => read(file)));
  });

  it('when a name is filled in from far above a shard', async () => {
    const section = (name) => `${name},1\n${',1\n'.repeat(60_000)}`;
    const file = `Department,Sales\n,1\n${section('Toys')}${section('Books')}Total,9\n${section('')}`;
    const options = { groupBy: 'Department', blankNames: 'fill', exclude: { Department: 'Toys' } };
    expect(totalsOf(await sharded(file, 50_000, options))).toEqual({ Books: '120002' });
    expect(await outcomeOf(() => sharded(file, 50_000, options))).toEqual(await outcomeOf(() => read(file, options)));
  });

  it('when a row is past the limit', async () => {
    const file = `Department,Sales\n${'Toys,1\n'.repeat(100)}${'x'.repeat(10 << 20)},1\nToys,1\n`;
    const whole = await outcomeOf(() => read(file));
    expect(whole).toMatchObject({ code: 'LIMIT_EXCEEDED', message: expect.stringMatching(/^Line 102: /) });
    expect(await outcomeOf(() => sharded(file, 1 << 20))).toEqual(whole);
  });

  it('when only a shard that began inside a cell passes a limit', async () => {
    const lines = Array.from({ length: 200 }, (_, line) => `Name ${line},1,1\n`).join('');
    const file = `Department,Note,Sales\nToys,"${lines}",5\n`;
    expect(totalsOf(await sharded(file, 1000, {}, { ...LIMITS, maxGroups: 3 }))).toEqual({ Toys: '5' });
  });
});

it('does not split what is compressed', async () => {
  expect((await partialsOf(gzipSync('Department,Sales\nToys,1\n'), 4)).partials).toHaveLength(1);
});

it('refuses to merge partials that leave a gap or lack their totals', async () => {
  const { partials, merge } = await partialsOf(`Department,Sales\n${'Toys,1\n'.repeat(30)}`, 80);
  const [first, second, third] = partials;
  expect((await merge([first, second, third])).counts.totalExact).toBe('30');
  await expect(merge([first, third])).rejects.toThrow('do not make up the file');
  await expect(merge([first, third, third])).rejects.toThrow('do not make up the file');
  const cut = { ...second, body: [Buffer.concat(second.body).subarray(0, -1)] };
  await expect(merge([first, cut, third])).rejects.toThrow('cut short');
});

it('reads a partial wherever it lies in memory, and in place where it is aligned', async () => {
  const { partials } = await partialsOf('Department,Sales\nCafé,1.5\nToys,2\nCafé,3\nToys,né\n', 1000);
  const whole = Buffer.concat(partials[0].body);
  const query = queryOf({});
  for (let offset = 0; offset <= 8; offset++) {
    const bytes = new Uint8Array(offset + whole.length).subarray(offset);
    bytes.set(whole);
    const { keys, figures } = unpack(slotsOf(query), { summary: {}, body: [bytes] }).groups;
    expect([...keys].map((key, index) => `${key} ${figures.text(index, query.outputs[0])}`)).toEqual([
      'Café 4.5',
      'Toys 2',
    ]);
    expect(figures.values.buffer === bytes.buffer).toBe(offset % 8 === 0);
  }
});
