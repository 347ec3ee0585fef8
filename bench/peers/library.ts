import { createReadStream } from 'node:fs';
import { parse } from '../../dist/csv.js';
import { FILE, runPeer, totalRecords } from './peer.ts';

await runPeer(() => totalRecords(parse(createReadStream(FILE))));
