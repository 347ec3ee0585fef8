import { createReadStream } from 'node:fs';
import { parse } from 'fast-csv';
import { FILE, runPeer, totalRecords } from './peer.ts';

await runPeer(() => totalRecords(createReadStream(FILE).pipe(parse({ headers: true }))));
