import { createReadStream } from 'node:fs';
import csvParser from 'csv-parser';
import { runPeer, totalRecords } from './peer.ts';

await runPeer(
  (_, file) => totalRecords(createReadStream(file).pipe(csvParser())),
  (totals) => totals,
);
