import { ok } from 'node:assert';
import { createServer, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Tallyline } from '@tallyline/client';
import { packedGiant } from '../../tests/support/greed.ts';
import { listen } from '../../tests/support/ports.ts';
import { median, ROUNDS, timed } from '../measure.ts';
import { ms, table } from '../report.ts';
import { SMALL_FILE } from '../small-job.ts';
import { withServe } from '../stores.ts';

const MAX_PENDING_JOBS = 50;

const repeat = <T>(count: number, make: () => T): Promise<Awaited<T>[]> =>
  Promise.all(Array.from({ length: count }, make));

/** One tenant's job of 1 KB, sent right behind another tenant's greed and then again while that lasts. */
export async function tenants(): Promise<void> {
  const row = table("A job of 1 KB behind another tenant's", 'greed', 'sent as', 'median', 'slowest');
  const site = createServer((_, response) => response.write('Department,Sales\n'));
  const host = `127.0.0.1:${await listen(site)}`;
  const giant = packedGiant();
  const env = {
    API_KEYS: 'greedy:greedy,modest:modest',
    OUTBOUND_ALLOW_HOSTS: host,
    MAX_PENDING_JOBS: `${MAX_PENDING_JOBS}`,
  };

  await withServe(
    'directory',
    async ({ url }) => {
      const clientOf = (apiKey: string): Tallyline => new Tallyline({ url, apiKey, retryForMs: 0 });
      const [greedy, modest] = [clientOf('greedy'), clientOf('modest')];
      const ways = {
        'an upload': () => modest.upload(SMALL_FILE),
        'a resumable upload': () => modest.upload(SMALL_FILE, { resumable: true }),
        JSON: () => modest.uploadRows(Array(30).fill({ department: 'Toys', sales: 1.5 })),
      };
      async function behind(greed: string, way: keyof typeof ways, start: () => Promise<string[]>): Promise<void> {
        const ids = await start();
        const times: number[] = [];
        for (let round = 0; round < 2 * ROUNDS; round++) {
          times.push(await timed(async () => modest.wait(await ways[way]())));
          await sleep(100);
        }
        ok(ids.length === 0 || (await greedy.usage()).pendingJobs > 0, 'the greed lasted');
        row(greed, way, ms(median(times)), ms(Math.max(...times)));
        await Promise.all(ids.map((id) => greedy.delete(id)));
      }
      const slowImport = (): Promise<string> => greedy.importUrl(`http://${host}/`);
      function slowJson(): void {
        const headers = {
          authorization: 'Bearer greedy',
          'content-type': 'application/json',
          'content-length': 49 << 20,
        };
        request(`${url}/api/upload/json`, { method: 'POST', headers })
          .on('error', () => {})
          .write('{"data":[');
      }

      await behind('none', 'an upload', async () => []);
      await behind('20 gzip files that unpack to 382 MB each', 'an upload', () =>
        repeat(20, () => greedy.upload(giant)),
      );
      await behind('8 slow imports', 'a resumable upload', () => repeat(8, slowImport));
      await behind('jobs up to `MAX_PENDING_JOBS`', 'an upload', () => repeat(MAX_PENDING_JOBS, slowImport));
      await behind('2 slow JSON bodies of 49 MiB', 'JSON', () => repeat(2, slowJson).then(() => []));
    },
    env,
  );
  site.close().closeAllConnections();
}
