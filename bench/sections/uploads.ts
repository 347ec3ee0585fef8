import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, launch, scratchFolder } from '../../tests/support/index.ts';
import { checkAndDelete, completed, upload } from '../caller.ts';
import { salesFile } from '../files.ts';
import { race, timed } from '../measure.ts';
import { ms, table, times } from '../report.ts';
import { STORES, withServe } from '../stores.ts';

export async function uploads(): Promise<void> {
  const file = await salesFile('narrow', 10e6);
  const row = table(
    `First byte uploaded to job completed, ${file.label}`,
    'store',
    'body',
    'Tallyline',
    'bare server',
    'ratio',
  );
  const [port, written] = [await freePort(), join(scratchFolder(), 'upload')];
  const bareUrl = `http://127.0.0.1:${port}`;
  const server = launch(process.execPath, [
    '--import',
    'tsx',
    join(import.meta.dirname, '../peers/bare-server.ts'),
    `${port}`,
    written,
  ]);
  await server.ready('the bare server', () => fetch(bareUrl));

  for (const store of STORES) {
    const { bare, ...ours } = await withServe(store, ({ url }) => {
      const job = (multipart: boolean) => async () => {
        const start = performance.now();
        const done = await completed(url, await upload(url, file, multipart));
        const time = performance.now() - start;
        await checkAndDelete(url, done, file);
        return time;
      };
      const toDisk = (): Promise<number> => timed(() => upload(bareUrl, file)).finally(() => rmSync(written));
      return race({ bare: toDisk, raw: job(false), multipart: job(true) });
    });
    for (const [body, time] of Object.entries(ours)) {
      row(store, body, ms(time), ms(bare), times(time / bare));
    }
  }
  await server.kill();
}
