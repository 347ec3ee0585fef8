// What is asked of a release, and later of every build. The files are in fixtures/.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runTallyline, scratchFolder } from '../support/index.ts';

export const FIXTURES = join(import.meta.dirname, 'fixtures');

const WIDE = { groupBy: 'Region', sum: 'Number of Sales' };

export const UPLOADS = {
  'no options': ['shop.csv', {}],
  'by day': ['shop.csv', { period: 'day' }],
  'by week': ['shop.csv', { period: 'week' }],
  'by month, with a byte-order mark': ['shop.csv', { period: 'month', bom: true }],
  'by quarter': ['european.csv', { period: 'quarter' }],
  'by year, with blanks': ['gappy.csv', { period: 'year' }],
  'between two days': ['shop.csv', { from: '2024-01-01', to: '2024-02-29' }],
  filtered: ['shop.csv', { filters: { Region: ['North', 'South'], Channel: 'web' } }],
  'columns by position': ['shop.csv', { groupBy: '#4', sum: '#5', date: '#2' }],
  'too many skipped': ['shop.csv', { maxSkipped: 1 }],
  'whole numbers': ['narrow.csv', {}],
  gzip: ['narrow.csv.gz', { from: '2024-06-01' }],
  'quoted cells': ['wide.csv', WIDE],
  'names as written': ['wide.csv', { groupBy: 'note', sum: 'Discount', normalize: 'none' }],
  'times in dates': ['orders.csv', { groupBy: 'Status', sum: 'Tax', date: 'Date' }],
  'a title and a total': ['titled.csv', {}],
  'a dialect and headers given': [
    'no-header.csv',
    { delimiter: '|', quote: "'", header: false, headers: ['Shop', 'Day', 'Sales'], decimal: '.', dateOrder: 'dmy' },
  ],
  'UTF-16': ['utf16.txt', {}],
  'a legacy charset': ['windows-1252.csv', { charset: 'windows-1252' }],
  'a workbook': ['workbook.xlsx', { sheet: '#1', period: 'month' }],
};

export const REPORTS = {
  'totals by another column': ['shop.csv', 'totals', { groupBy: 'Region', period: 'year' }],
  'all rows': ['shop.csv', 'rows', {}],
  'some rows': ['wide.csv', 'rows', { filters: { Region: 'Region 1' }, from: '2023-07-01' }],
  'the rows of a workbook': ['workbook.xlsx', 'rows', { bom: true }],
};

export const JSON_ROWS = {
  title: 'JSON rows',
  options: { period: 'month' },
  data: [
    { department: 'toys', date: '2024-01-05', sales: 0.1 },
    { department: 'Toys', date: '2024-02-05', sales: 0.2 },
    { department: 'Home, Garden', sales: '12345678901234567890.5' },
  ],
};

const asText = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
/** Keeps a byte-order mark, which `Response.text` drops. */
const textOf = async (reply) => Buffer.from(await reply.arrayBuffer()).toString();

/** A job with `"*"` for each value that differs from run to run. */
function settled(job) {
  const varying = [
    'id',
    'jobId',
    'sourceJobId',
    'createdAt',
    'downloadUrl',
    'rejectsUrl',
    'processingTimeMs',
    'requestId',
  ];
  const text = JSON.stringify(job, (name, value) => (varying.includes(name) && value !== null ? '*' : value));
  return JSON.parse(text.replace(/[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g, '*'));
}

/** Each method makes a job, and gives what every route says of it. */
export function askingAt(url) {
  const get = (path, accept = 'application/json') => fetch(`${url}/api${path}`, { headers: { accept } });
  const json = async (path) => (await get(path)).json();
  const post = async (path, body, headers = {}) =>
    (await fetch(`${url}/api${path}`, { method: 'POST', body, headers })).json();
  const postJson = (path, body) => post(path, JSON.stringify(body), { 'content-type': 'application/json' });

  function upload(file, options) {
    const form = new FormData();
    for (const [name, value] of Object.entries(options)) form.set(name, asText(value));
    form.set('file', new Blob([readFileSync(join(FIXTURES, file))]), file);
    return post('/upload', form);
  }

  async function repliesOf(accepted) {
    const id = accepted.jobId;
    const job = await json(`/status/${id}?wait=50`);
    const events = await (await get(`/status/${id}`, 'text/event-stream')).text();
    const jobs = [job, JSON.parse(/^data: (.*)$/m.exec(events)[1]), ...(await json(`/jobs?ids=${id}`)).jobs];
    const pages = {};
    const queries = ['', '?sort=total&limit=3', '?sort=-total&offset=1&limit=2', '?search=O&limit=3'];
    for (const path of [
      ...queries,
      '/rejects',
      '/rejects?offset=1&limit=1',
      '/trend?limit=12',
      '/trend?top=1',
      '/trend?top=3',
    ]) {
      const reply = await get(`/analysis/${id}${path}`);
      const { job: inPage, ...page } = await reply.json();
      if (inPage) jobs.push(inPage);
      pages[path] = reply.ok ? page : `${reply.status} ${page.code}`;
    }
    const downloads = {};
    for (const part of ['result', 'rejects', 'trend']) {
      const reply = await get(`/download/${id}?part=${part}`);
      const headers = ['content-type', 'content-disposition'].map((name) => settled(reply.headers.get(name)));
      downloads[part] = reply.ok ? [...headers, await textOf(reply)] : `${reply.status} ${(await reply.json()).code}`;
    }
    return { accepted: settled(accepted), jobs: jobs.map(settled), pages, downloads };
  }

  return {
    upload: async (file, options) => repliesOf(await upload(file, options)),
    jsonRows: async () => repliesOf(await postJson('/upload/json', JSON_ROWS)),
    async report(file, kind, options) {
      const sourceJobId = (await upload(file, {})).jobId;
      return repliesOf(await postJson('/reports/csv', { sourceJobId, kind, options }));
    },
  };
}

/** What `tallyline sum` prints and writes, plainly and with `--json`. */
export async function askSum(file, options, program?: string) {
  const flags = Object.entries(options).flatMap(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
    return value === true ? [flag] : [flag, asText(value)];
  });
  const rejects = join(scratchFolder(), 'rejects.csv');
  const run = (...more) => runTallyline(['sum', file, ...flags, ...more], { cwd: FIXTURES, program });
  const plain = await run('--rejects', rejects);
  if (plain.code !== 0) return { plain };
  const { data, ...summary } = JSON.parse((await run('--json')).stdout);
  return { plain, rejects: readFileSync(rejects, 'utf8'), data, summary };
}
