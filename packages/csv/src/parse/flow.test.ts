import { getEventListeners } from 'node:events';
import { PassThrough } from 'node:stream';
import { setImmediate as turn } from 'node:timers/promises';
import { constants, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { ParseStream, type Progress, parse } from '../library.ts';

const ROWS = Buffer.from('Toys,5\n'.repeat(10_000));

function endless(chunk: Uint8Array) {
  const state = { pulls: 0, cancelled: false };
  const pull = (controller: ReadableStreamDefaultController) => {
    state.pulls++;
    controller.enqueue(chunk);
  };
  const cancel = () => {
    state.cancelled = true;
  };
  return { state, stream: new ReadableStream<Uint8Array>({ pull, cancel }) };
}

test.each([
  ['text', ROWS],
  ['gzip', gzipSync(ROWS)],
])('reads %s only as fast as records are taken, and cancels it when the loop is left', async (_, chunk) => {
  const { state, stream } = endless(chunk);
  let taken = 0;
  for await (const _record of parse(stream)) {
    await turn();
    if (++taken === 500) break;
  }
  expect(state.pulls).toBeLessThan(30);
  expect(state.cancelled).toBe(true);
});

test('gives each record of a live stream as soon as its line ends', async () => {
  const live = new PassThrough();
  const records = parse(live);
  live.write('name;sum\nToys;1,5\n');
  expect((await records.next()).value).toEqual({ name: 'Toys', sum: '1,5' });
  live.write('Café;2\n');
  expect((await records.next()).value).toEqual({ name: 'Café', sum: '2' });
  await records.return?.();
  await expect.poll(() => live.destroyed).toBe(true);
});

test('calls of next that overlap are answered in order', async () => {
  const records = parse(new Blob(['a\n1\n2\n']));
  const results = await Promise.all([records.next(), records.next(), records.next()]);
  expect(results.map(({ value }) => value?.a)).toEqual(['1', '2', undefined]);
});

test("the source's own error passes unchanged", async () => {
  const failure = new Error('The disk is gone');
  const source = new PassThrough();
  const records = parse.toArray(source);
  source.write(gzipSync(ROWS).subarray(0, 50), () => source.destroy(failure));
  await expect(records).rejects.toBe(failure);
});

test('reports progress up to the whole input', async () => {
  const reports: Progress[] = [];
  await parse.toArray(new Blob([ROWS, ROWS]), { header: false, onProgress: (progress) => reports.push(progress) });
  expect(reports[0]?.records).toBeLessThan(20_000);
  expect(reports.at(-1)).toEqual({ bytes: 140_000, totalBytes: 140_000, records: 20_000 });
});

describe('signal', () => {
  const reason = new Error('Enough');

  test('that is aborted already gives no record', async () => {
    await expect(parse.toArray('a\n1\n', { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
  });

  test('stops between records', async () => {
    const controller = new AbortController();
    const records = parse('a\n1\n2\n', { signal: controller.signal });
    await records.next();
    controller.abort(reason);
    await expect(records.next()).rejects.toBe(reason);
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
  });

  test('of a timer stops an input that never has to be waited for', async () => {
    const { stream } = endless(Buffer.from('\n'.repeat(10_000)));
    await expect(parse.toArray(stream, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
  });

  test.each([
    ['text', ROWS],
    ['gzip', gzipSync(ROWS, { level: 0, finishFlush: constants.Z_SYNC_FLUSH })],
  ])('stops a stalled stream of %s, and destroys it', async (_, chunk) => {
    const controller = new AbortController();
    const stalled = new PassThrough();
    stalled.write(chunk);
    const onProgress = ({ records }: Progress) => records === 9999 && setImmediate(() => controller.abort(reason));
    await expect(parse.toArray(stalled, { signal: controller.signal, onProgress })).rejects.toBe(reason);
    expect(stalled.destroyed).toBe(true);
  });
});

describe('ParseStream', () => {
  test('is a TransformStream from bytes to records', async () => {
    const transform = new ParseStream({ columns: { b: Number } });
    const records: unknown[] = [];
    await new Blob(['a,b\n1,2\n3,4'])
      .stream()
      .pipeThrough(transform)
      .pipeTo(new WritableStream({ write: (record) => void records.push(record) }));
    expect(transform).toBeInstanceOf(TransformStream);
    expect(records).toEqual([{ b: 2 }, { b: 4 }]);
  });

  test('holds back its source, and cancels it in turn', async () => {
    const { state, stream } = endless(ROWS);
    const reader = stream.pipeThrough(new ParseStream()).getReader();
    for (let taken = 0; taken < 500; taken++) await reader.read().then(() => turn());
    expect(state.pulls).toBeLessThan(6);
    await reader.cancel();
    await expect.poll(() => state.cancelled).toBe(true);
  });

  test('fails its reader and cancels its source on a damaged record', async () => {
    const { state, stream } = endless(Buffer.from('a\n1,2\n'));
    await expect(stream.pipeThrough(new ParseStream()).getReader().read()).rejects.toMatchObject({ line: 2 });
    await expect.poll(() => state.cancelled).toBe(true);
  });
});
