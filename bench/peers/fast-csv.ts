import { createReadStream } from 'node:fs';
import { parse } from 'fast-csv';
import { runPeer, totalRecords } from './peer.ts';

await runPeer(
  (_, file) => totalRecords(createReadStream(file).pipe(parse({ headers: true }))),
  (totals) => totals,
);
