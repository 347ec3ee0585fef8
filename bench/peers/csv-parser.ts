import { createReadStream } from 'node:fs';
import csvParser from 'csv-parser';
import { FILE, runPeer, totalRecords } from './peer.ts';

await runPeer(() => totalRecords(createReadStream(FILE).pipe(csvParser())));
