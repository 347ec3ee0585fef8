import type { Job } from '../job.ts';
import type { Accepted, Analysis, JobList, Readiness, Rejects, Trend } from '../replies.ts';
import type { JsonUpload, ReportRequest, UrlUpload } from '../requests.ts';
import type { Preview } from '../result.ts';

const id = 'fe5f3b9f-93ff-8fff-9c41-7d2e05b6a813';
const page = { offset: 0, limit: 10_000, total: 1 };
const begun = { id, title: 'sales.csv', kind: 'totals', createdAt: 1_790_000_000_000 } as const;

const job: Job = {
  ...begun,
  startedAt: begun.createdAt + 3,
  endedAt: begun.createdAt + 7,
  status: 'completed',
  progress: 100,
  options: { period: 'month' },
  downloadUrl: 'https://files.example.com/result.csv?signature=…',
  rejectsUrl: 'https://files.example.com/rejects.csv?signature=…',
  metrics: {
    processingTimeMs: 4,
    bytes: 112,
    shards: 1,
    totalDepartments: 1,
    totalExact: '250.5',
    rowsCounted: 2,
    rowsSkipped: 1,
    rowsIgnored: 0,
    rowsFiltered: 0,
  },
  detected: {
    charset: 'utf-8',
    delimiter: ',',
    header: true,
    groupBy: 'Department',
    sum: 'Sales',
    date: 'Date',
    decimal: '.',
    dateOrder: 'ymd',
    columns: ['Department', 'Date', 'Sales'],
  },
  warnings: [],
};
const totals = { department: 'Electronics', total: 250.5, totalExact: '250.5', rows: 2 };

export const EXAMPLES = {
  job,
  cancelled: { ...begun, status: 'cancelled', progress: 40, options: {}, warnings: [] } satisfies Job,
  accepted: { jobId: id, message: `Accepted. Follow it at /api/status/${id}` } satisfies Accepted,
  analysis: { job, data: [{ ...totals, date: '2023-08-02' }], page } satisfies Analysis,
  trend: { data: [{ ...totals, period: '2023-08' }], page } satisfies Trend,
  rejects: { data: [{ line: 4, reason: 'not a number', column: 'Sales', text: 'n/a' }], page } satisfies Rejects,
  preview: {
    columns: [
      { name: 'Department', kind: 'text', examples: ['Electronics'] },
      { name: 'Sales', kind: 'number', examples: ['100'] },
    ],
    rows: [['Electronics', '100']],
    lines: [
      { line: 1, role: 'header', cells: ['Department', 'Sales'] },
      { line: 2, role: 'counted', cells: ['Electronics', '100'] },
    ],
    tables: [{ name: '#1', line: 1, columns: ['Department', 'Sales'] }],
    suggestions: { keys: ['Department'], measures: ['Sales'] },
  } satisfies Preview,
  jobs: { jobs: [job], nextCursor: null } satisfies JobList,
  ready: { status: 'ready', dependencies: { redis: 'up', store: 'up' } } satisfies Readiness,
  unready: { status: 'unavailable', dependencies: { redis: 'down', store: 'up' } } satisfies Readiness,
  file: 'Department,Date,Sales\nElectronics,2023-08-01,100\nElectronics,2023-08-02,150.5\nElectronics,2023-08-03,n/a\n',
  rows: {
    title: 'August',
    data: [
      { department: 'Electronics', date: '2023-08-01', sales: 100 },
      { department: 'Electronics', date: '2023-08-02', sales: '150.5' },
    ],
  } satisfies JsonUpload,
  url: { url: 'https://example.com/sales.csv', options: { period: 'month' } } satisfies UrlUpload,
  report: {
    sourceJobId: id,
    kind: 'rows',
    options: { filters: { Department: 'Electronics' } },
  } satisfies ReportRequest,
};
