import { salesFile } from '../files.ts';
import { race } from '../measure.ts';
import { parser } from '../peers.ts';
import { speed, table, times } from '../report.ts';

export async function parsers(): Promise<void> {
  const row = table('Parsers', 'file', '`tallyline/csv`', 'csv-parser', 'fast-csv', 'against fast-csv');
  for (const file of [await salesFile('narrow', 2e6), await salesFile('wide', 4e5)]) {
    const { library, csvParser, fastCsv } = await race({
      library: () => parser('library', file),
      csvParser: () => parser('csv-parser', file),
      fastCsv: () => parser('fast-csv', file),
    });
    row(file.label, ...[library, csvParser, fastCsv].map((time) => speed(file.bytes, time)), times(fastCsv / library));
  }
}
