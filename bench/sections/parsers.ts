import { salesFile } from '../files.ts';
import { race } from '../measure.ts';
import { peer } from '../programs.ts';
import { atLeast, speed, table } from '../report.ts';

export async function parsers(): Promise<void> {
  const row = table('Parsers', 'file', '`tallyline/csv`', 'csv-parser', 'fast-csv', 'against fast-csv');
  for (const file of [await salesFile('narrow', 2e6), await salesFile('wide', 4e5)]) {
    const { library, csvParser, fastCsv } = await race({
      library: () => peer('library', file),
      csvParser: () => peer('csv-parser', file),
      fastCsv: () => peer('fast-csv', file),
    });
    row(
      file.label,
      ...[library, csvParser, fastCsv].map((time) => speed(file.bytes, time)),
      atLeast(fastCsv / library, 5),
    );
  }
}
