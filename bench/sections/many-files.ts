import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Tallyline } from '@tallyline/client';
import pMap from 'p-map';
import { type Service, scratchFolder, startCluster } from '../../tests/support/index.ts';
import { checkAndDelete, completed, report, upload } from '../caller.ts';
import { checkResult, type SalesFile, salesFile } from '../files.ts';
import { isChosen, race, SCALE, timed } from '../measure.ts';
import { checkedSum } from '../programs.ts';
import { megabytes, ms, table, times } from '../report.ts';
import { withServe } from '../stores.ts';

type Row = ReturnType<typeof table>;

const FILES = Math.ceil(5000 * SCALE);
/** 100 MB of `narrow`, so 20 KB in each file. */
const ROWS = 4_020_000;
const FILES_IN_A_FORM = 500;

/** One table as thousands of files, against the same rows as one. */
export async function manyFiles(): Promise<void> {
  const row = table(`${FILES} files as one job, on the directory store`, 'what', 'figure', 'against', 'ratio');
  const file = await salesFile('narrow', ROWS);
  if (isChosen('stored')) await stored(row, file);
  if (isChosen('folder')) await folder(row, file);
  if (!isChosen('memory')) return;
  const [small, large] = [await peakMemory(file), await peakMemory(await salesFile('narrow', 10 * ROWS))];
  row("a processor's memory at ten times the bytes", megabytes(large), megabytes(small), times(large / small));
}

/** The file's rows in `FILES` pieces, each under the header. */
function* piecesOf({ path }: SalesFile): Generator<Buffer> {
  const bytes = readFileSync(path);
  const header = bytes.subarray(0, bytes.indexOf('\n') + 1);
  for (let piece = 1, start = header.length; piece <= FILES; piece++) {
    const end = bytes.indexOf('\n', Math.floor((bytes.length * piece) / FILES) - 1) + 1;
    yield Buffer.concat([header, bytes.subarray(start, end)]);
    start = end;
  }
}

/** From the request for a report to the job completed. Each piece has been uploaded as a job of its own. */
function stored(row: Row, file: SalesFile): Promise<void> {
  return withServe('directory', async ({ url }) => {
    const store = async (bytes: SalesFile | Buffer): Promise<string> =>
      (await completed(url, await upload(url, bytes))).id;
    const reportOn = (ids: string[]) => async (): Promise<number> => {
      let id = '';
      const time = await timed(async () => {
        id = await report(url, ids);
        await completed(url, id);
      });
      await checkAndDelete(url, await completed(url, id), file);
      return time;
    };
    const pieces = await pMap(piecesOf(file), store, { concurrency: 32 });
    const { many, one } = await race({ many: reportOn(pieces), one: reportOn([await store(file)]) });
    row(`\`sourceJobIds\` against one file of ${megabytes(file.bytes)}`, ms(many), ms(one), times(many / one));
  });
}

async function folder(row: Row, file: SalesFile): Promise<void> {
  const path = scratchFolder();
  let count = 0;
  for (const piece of piecesOf(file)) writeFileSync(join(path, `${count++}.csv`), piece);
  const sumOf = (given: SalesFile) => async (): Promise<number> => (await checkedSum(given, { threads: 2 })).time;
  const { many, one } = await race({ many: sumOf({ ...file, path }), one: sumOf(file) });
  row('`tallyline sum` on a folder against that file, two threads', ms(many), ms(one), times(many / one));
}

/** Of a processor that has done nothing but the one job. */
async function peakMemory(file: SalesFile): Promise<number> {
  const cluster = await startCluster({ store: 'directory', processor: 0 });
  const client = new Tallyline({ url: cluster.url });
  const ids: string[] = [];
  const form: File[] = [];
  let count = 0;
  for (const piece of piecesOf(file)) {
    form.push(new File([piece as BlobPart], `${count++}.csv`));
    if (form.length < FILES_IN_A_FORM && count < FILES) continue;
    ids.push((await client.cancel(await client.uploadTogether(form.splice(0)))).id);
  }
  const processor: Service = await cluster.add('processor');
  const { id } = await client.wait(await client.report(ids, 'totals'));
  checkResult(await (await client.download(id)).text(), file);
  const peak = processor.peakResidentBytes;
  await cluster.stop();
  return peak;
}
