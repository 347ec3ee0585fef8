import type { Ending } from '@tallyline/jobs';
import { Counter, Gauge, Histogram, type Registry } from 'prom-client';
import type { Pool } from './pool/pool.ts';

const SECONDS = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000];
const ROW_KINDS = {
  counted: 'rowsCounted',
  skipped: 'rowsSkipped',
  ignored: 'rowsIgnored',
  filtered: 'rowsFiltered',
} as const;

export type CountEnding = (ending: Ending, startedAt: number) => void;

/** Registers the processor's metrics, and gives the function that counts an ended job. */
export function registerMetrics(registry: Registry, pool: Pool): CountEnding {
  const metric = (name: string, help: string): { name: string; help: string; registers: Registry[] } => ({
    name: `tallyline_${name}`,
    help,
    registers: [registry],
  });
  const gauge = (name: string, help: string, read: () => number): Gauge =>
    new Gauge({
      ...metric(name, help),
      collect() {
        this.set(read());
      },
    });
  gauge('pool_threads', 'Threads that are started', () => pool.threads);
  gauge('pool_max_threads', 'The most threads that may be started', () => pool.maxThreads);
  gauge('pool_busy_threads', 'Threads that have work', () => pool.busyThreads);

  const jobs = new Counter({
    ...metric('jobs_total', 'Jobs that this processor ended'),
    labelNames: ['outcome', 'code'],
  });
  const duration = new Histogram({
    ...metric('job_duration_seconds', "From a job's start to its end"),
    labelNames: ['outcome'],
    buckets: SECONDS,
  });
  const bytes = new Counter(metric('processed_bytes_total', 'Stored bytes of completed jobs'));
  const rows = new Counter({ ...metric('rows_total', 'Rows of completed jobs'), labelNames: ['kind'] });
  // A series that first appears at 1 shows no increase, and the alert would miss the first failure.
  jobs.inc({ outcome: 'failed', code: 'INTERNAL' }, 0);
  jobs.inc({ outcome: 'completed', code: '' }, 0);
  for (const kind of Object.keys(ROW_KINDS)) rows.inc({ kind }, 0);
  duration.zero({ outcome: 'completed' });

  return (ending, startedAt) => {
    const outcome = ending.status;
    jobs.inc({ outcome, code: outcome === 'failed' ? ending.errorCode : '' });
    duration.observe({ outcome }, Math.max(ending.endedAt - startedAt, 0) / 1000);
    if (outcome !== 'completed') return;
    const { metrics } = ending;
    bytes.inc(metrics.bytes);
    for (const [kind, count] of Object.entries(ROW_KINDS)) rows.inc({ kind }, metrics[count]);
  };
}
