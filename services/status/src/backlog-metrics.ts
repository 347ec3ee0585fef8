import type { Jobs, QueueBacklog } from '@tallyline/jobs';
import { Gauge, type Registry } from 'prom-client';

/** Reports the queues at each scrape. While Redis is down the series are absent: 0 would mislead a scaler. */
export function reportBacklog(registry: Registry, jobs: Jobs): void {
  let reading: Promise<QueueBacklog[]> | undefined;
  const read = (): Promise<QueueBacklog[]> => {
    reading ??= jobs
      .backlog()
      .catch(() => [])
      .finally(() => {
        reading = undefined;
      });
    return reading;
  };

  new Gauge({
    name: 'tallyline_backlog',
    help: 'Jobs and shards in each queue, over the whole deployment',
    labelNames: ['queue', 'state'],
    registers: [registry],
    async collect(): Promise<void> {
      const queues = await read();
      this.reset();
      for (const { queue, ...counts } of queues) {
        for (const state of ['waiting', 'active', 'delayed'] as const) this.set({ queue, state }, counts[state]);
      }
    },
  });
  new Gauge({
    name: 'tallyline_oldest_waiting_seconds',
    help: 'How long the oldest waiting job of each queue has waited',
    labelNames: ['queue'],
    registers: [registry],
    async collect(): Promise<void> {
      const queues = await read();
      this.reset();
      for (const { queue, oldestWaitingSeconds } of queues) this.set({ queue }, oldestWaitingSeconds);
    },
  });
}
