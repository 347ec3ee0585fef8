import { gzipSync } from 'node:zlib';

/** A gzip file of under 1 MiB that unpacks to about 384 MB of rows. */
export function packedGiant(): Buffer {
  const rows = gzipSync('Toys,1\n'.repeat(2 ** 20), { level: 9 });
  return Buffer.concat([gzipSync('Department,Sales\n'), ...Array(52).fill(rows)]);
}
