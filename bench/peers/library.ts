import { createReadStream } from 'node:fs';
import { parse } from '../../dist/csv.js';
import { runPeer, totalRecords } from './peer.ts';

await runPeer(
  (_, file) => totalRecords(parse(createReadStream(file))),
  (totals) => totals,
);
