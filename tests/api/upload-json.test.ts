import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { refusal } from './rig/caller.ts';

const PATH = '/api/upload/json';
const JSON_TYPE = { 'content-type': 'application/json' };
const data = [{ department: 'Toys', date: '2023-08-01', sales: 100 }];

describeWith(['redis'], 'rows as JSON', () => {
  const { start } = useApi();

  test('are stored as a CSV file, whatever their text holds', async () => {
    const api = await start();
    const rows = [
      ...data,
      { department: 'A "b",\nc', sales: '1,000.5', id: 7 },
      { department: 7, date: null, sales: -1.5 },
    ];
    const id = await api.idOf(
      api.post(`${PATH}?period=year`, { title: 'Typed', data: rows, options: { maxSkipped: 0 } }),
    );
    expect(String(await api.uploadOf(id))).toBe(
      'department,date,sales\nToys,2023-08-01,100\n"A ""b"",\nc",,"1,000.5"\n7,,-1.5\n',
    );
    expect(await api.job(id)).toMatchObject({
      title: 'Typed',
      options: { period: 'year', maxSkipped: 0, decimal: '.' },
    });
  });

  test('keep the value of a number when the decimal mark is a comma', async () => {
    const api = await start();
    const body = { data: [{ department: 'Toys', sales: 1.234 }], options: { decimal: ',' } };
    expect(String(await api.uploadOf(await api.idOf(api.post(PATH, body))))).toContain('Toys,,"1,234"');
  });

  test('may be many and packed', async () => {
    const api = await start();
    const body = gzipSync(JSON.stringify({ data: Array(30_001).fill(data[0]) }));
    const id = await api.idOf(api.send('POST', PATH, body, { ...JSON_TYPE, 'content-encoding': 'gzip' }));
    expect(String(await api.uploadOf(id))).toBe(`department,date,sales\n${'Toys,2023-08-01,100\n'.repeat(30_001)}`);
  });

  test.each([
    [{}, 'INVALID_REQUEST', /"data" is missing/],
    [[], 'INVALID_REQUEST', /must be an object/],
    [{ data: [] }, 'INVALID_REQUEST', /"data"/],
    [{ data: [...data, { department: 'Toys' }] }, 'INVALID_REQUEST', /"data.1.sales" is missing/],
    [{ data: [{ department: 'Toys', sales: {} }] }, 'INVALID_REQUEST', /"data.0.sales" must be a string or a number/],
    [{ data: [{ department: true, sales: 1 }] }, 'INVALID_REQUEST', /"data.0.department" must be a string/],
    [{ data: [[1]] }, 'INVALID_REQUEST', /"data.0" must be an object, not an array/],
    [{ data: data[0] }, 'INVALID_REQUEST', /"data" must be an array/],
    [{ data, period: 'year' }, 'INVALID_REQUEST', /"period" is unknown/],
    [{ data, options: { perod: 'year' } }, 'INVALID_OPTION', /"options.perod" is unknown/],
    [{ data, options: { delimiter: ';' } }, 'INVALID_OPTION', /for files/],
  ])('%j is refused', async (body, code, words) => {
    const api = await start();
    expect(await api.post(PATH, body)).toMatchObject(refusal(400, code, words));
    expect(await api.stored()).toEqual([]);
  });

  test('must be JSON, in UTF-8, and say so', async () => {
    const api = await start();
    for (const body of ['{"data":', '', Buffer.from('{"data":[{"department":"\xe9","sales":1}]}', 'latin1')]) {
      expect(await api.send('POST', PATH, body, JSON_TYPE)).toMatchObject(
        refusal(400, 'INVALID_REQUEST', /valid JSON/),
      );
    }
    expect(await api.send('POST', PATH)).toMatchObject(refusal(400, 'INVALID_REQUEST'));
    expect(await api.post(PATH, { data }, { 'content-type': 'text/plain' })).toMatchObject(
      refusal(415, 'UNSUPPORTED_MEDIA_TYPE'),
    );
  });

  test('are limited in size, packed or not', async () => {
    const api = await start();
    const size = 50 * 2 ** 20 + 1;
    const tooLarge = refusal(413, 'UPLOAD_TOO_LARGE', /CSV/);
    expect(await api.begin('POST', PATH, { ...JSON_TYPE, 'content-length': size }).reply()).toMatchObject(tooLarge);
    const packed = gzipSync(Buffer.alloc(size, ' '), { level: 1 });
    expect(await api.send('POST', PATH, packed, { ...JSON_TYPE, 'content-encoding': 'gzip' })).toMatchObject(tooLarge);
  });

  test('are limited in number, however small', async () => {
    const api = await start();
    const body = `{"data":[${'{},'.repeat(3e6)}{}]}`;
    expect(await api.send('POST', PATH, body, JSON_TYPE)).toMatchObject(refusal(413, 'UPLOAD_TOO_LARGE', /objects/));
  });

  test('hold nothing that others need, however much has come of bodies that then trickle', async () => {
    const api = await start();
    const row = `${JSON.stringify({ ...data[0], lines: ['x'.repeat(1000)] })},`;
    const head = `{"data":[${row.repeat((33 * 2 ** 20) / row.length)}`;
    const both = [api.begin('POST', PATH, JSON_TYPE), api.begin('POST', PATH, JSON_TYPE)];
    await Promise.all(both.map(({ sending }) => new Promise((sent) => sending.write(head, sent))));
    expect((await api.post(PATH, { data: Array(100_000).fill(data[0]) })).status).toBe(202);
    for (const { sending } of both) sending.end(`${row.slice(0, -1)}]}`);
    for (const { reply } of both) expect((await reply()).status).toBe(202);
  });

  test('go to the store as they come, and leave nothing there if the client gives up', async () => {
    const api = await start();
    const { sending } = api.begin('POST', PATH, JSON_TYPE);
    sending.write(`{"data":[${`${JSON.stringify(data[0])},`.repeat(100_000)}`);
    await until('a write to begin', async () => (await api.stored()).length > 0);
    sending.destroy();
    await until('it to be removed', async () => (await api.stored()).length === 0);
  });

  test('leave nothing in the store if what follows many of them is refused', async () => {
    const api = await start();
    const many = Array(100_000).fill(data[0]);
    expect(await api.post(PATH, { data: many, options: { sheet: 'A' } })).toMatchObject(refusal(400, 'INVALID_OPTION'));
    expect(await api.post(PATH, { data: [...many, 7] })).toMatchObject(
      refusal(400, 'INVALID_REQUEST', /"data.100000"/),
    );
    expect(await api.stored()).toEqual([]);
  });

  test('are read the same wherever the body is cut into packets', async () => {
    const api = await start();
    const body = '\ufeff{"data":[{"department":"Caf\\u00e9 🙂","x":[{"sales":9}],"sales":-12.50e1}],"title":"É"}';
    const { sending, reply } = api.begin('POST', PATH, JSON_TYPE);
    for (const byte of Buffer.from(body)) await new Promise((sent) => sending.write(Buffer.of(byte), sent));
    sending.end();
    const id = await api.idOf(reply());
    expect(String(await api.uploadOf(id))).toBe('department,date,sales\nCafé 🙂,,-125\n');
    expect((await api.job(id)).title).toBe('É');
  });

  test.each([
    ['nesting', `{"data":[{"a":${'['.repeat(1e6)}`, refusal(400, 'INVALID_REQUEST', /nested too deeply/)],
    ['options', `{"options":[${'{},'.repeat(1e6)}`, refusal(413, 'UPLOAD_TOO_LARGE', /outside its rows/)],
  ])('are refused before endless %s fill the memory', async (_, body, refused) => {
    expect(await (await start()).send('POST', PATH, body, JSON_TYPE)).toMatchObject(refused);
  });
});
