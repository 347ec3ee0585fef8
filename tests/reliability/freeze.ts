// Freezes a data folder of the current stored format, with this build's answers about it, for stored-format.test.ts:
//   node scripts/ready.js && npx tsx tests/reliability/freeze.ts [NAME]
// Give a name when what is stored changes within a format.
import { once } from 'node:events';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { FORMAT } from '../../packages/jobs/src/records.ts';
import { startCluster, until } from '../support/index.ts';
import { everythingOf } from './everything.ts';
import { apiAt, TINY } from './scene.ts';

const ORDERS = `Department,Region,Date,Type,Quantity,Price,Sales
Toys,North,2024-01-05,sale,2,1.25,2.5
toys,South,2024-01-20,sale,1,4,4
Books,South,2024-02-01,refund,1,9.99,9.99
Books,South,2024-02-09,sale,3,,7
Garden,North,2024-02-10,test,1,1,1
Garden,,2024-03-01,sale,5,0.1,0.5
Books,North,,sale,many,2,n/a
`;
const QUESTION = {
  keys: '["Region","Department"]',
  measures: '["sum(Quantity * Price) as Revenue","mean(Price)","max(Sales)","count()"]',
  exclude: '{"Type":"test"}',
  negate: '{"Type":"refund"}',
  blankNames: 'keep',
  normalize: 'fold',
  period: 'month',
};

// It fails if the folder exists: a frozen one is never changed.
const folder = join(import.meta.dirname, 'fixtures', process.argv[2] ?? `format-${FORMAT}`);
mkdirSync(folder);

const site = createServer((_, reply) => {
  reply.setHeader('content-type', 'text/csv; charset=windows-1252');
  reply.end(Buffer.from('Department,Sales\nCafé,7\n', 'latin1'));
}).listen(0, '127.0.0.1');
await once(site, 'listening');
const host = `127.0.0.1:${site.address().port}`;
const env = { OUTBOUND_ALLOW_HOSTS: host, WEBHOOK_SECRETS: `whsec_${btoa('a secret for this fixture alone')}` };
const cluster = await startCluster({ store: 'directory', env });
const api = apiAt(cluster.url);
const post = async (path, body) => {
  const headers = { 'content-type': 'application/json' };
  return (await api.json(path, { method: 'POST', headers, body: JSON.stringify(body) })).jobId;
};

const totals = await api.upload({ bytes: ORDERS }, 'title=totals&groupBy=Department&sum=Sales&period=month');
const imported = await post('/upload/url', {
  title: 'imported',
  url: `http://${host}/`,
  options: { callbackUrl: `http://${host}/` },
});
const data = [{ department: 'Toys', sales: 1.5, region: 'North' }];
// Too large for its manifest, with a table too large for its ending.
const shops = `Department,Sales\n${Array.from({ length: 150 }, (_, at) => `Shop ${at},${at}\n`).join('')}`.padEnd(
  4200,
  '\n',
);
const form = new FormData();
for (const name of ['january.csv', 'february.csv']) form.append('file', new Blob([TINY.bytes, `${name},1\n`]), name);
const ids = [
  await api.upload({ bytes: shops }, `title=shops&${new URLSearchParams({ metadata: '{"order":"17"}' })}`),
  await api.upload({ bytes: form }, 'title=several'),
  totals,
  await api.upload({ bytes: ORDERS }, `title=question&${new URLSearchParams(QUESTION)}`),
  await api.upload(TINY, 'title=keyed', { 'idempotency-key': 'fixture' }),
  await api.report({ sourceJobId: totals, kind: 'rows', options: { title: 'rows', filters: { Region: 'South' } } }),
  await post('/upload/json', { title: 'json', data, options: { keys: ['region'] } }),
  await api.upload({ bytes: 'a,b,c\nx,1,2\ny,3,4\n' }, 'title=ambiguous'),
];
await Promise.all(ids.map(api.ended));
await until('the webhook', async () => (await api.job(imported)).webhook.state === 'delivered');
await cluster.processor[0].stop();
await api.cancel(await api.upload(TINY, 'title=cancelled'));
const replies = await everythingOf(cluster.url);
await api.upload(TINY, 'title=unfinished');

writeFileSync(join(folder, 'replies.json'), `${JSON.stringify(replies, null, 2)}\n`);
cpSync(join(cluster.env.DATA_DIR, 'objects'), join(folder, 'data/objects'), { recursive: true });
await cluster.stop();
site.close();
