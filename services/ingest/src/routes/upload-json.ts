import { ApiError, type JobOptions, type JsonUpload, ROUTES } from '@tallyline/contracts';
import type { App } from '@tallyline/runtime';
import { writeToBuffer } from 'fast-csv';
import { accept } from '../admission/accept.ts';
import { optionsOf } from '../admission/options.ts';
import { storeUpload } from '../body/store-upload.ts';
import type { Ingest } from '../context.ts';

const MAX_JSON_BYTES = 50 * 1024 * 1024;
const ROWS_AT_ONCE = 2000;
/** How the rows are stored, which is then not left to detection. */
const STORED_AS = { charset: 'utf-8', delimiter: ',', quote: '"', header: true } satisfies JobOptions;

async function* asCsv(rows: JsonUpload['data'], decimal: string): AsyncGenerator<Buffer> {
  yield Buffer.from('department,date,sales\n');
  for (let first = 0; first < rows.length; first += ROWS_AT_ONCE) {
    const cells = rows
      .slice(first, first + ROWS_AT_ONCE)
      .map(({ department, date, sales }) => [
        department,
        date,
        typeof sales === 'number' ? String(sales).replace('.', decimal) : sales,
      ]);
    yield await writeToBuffer(cells, { includeEndRowDelimiter: true });
  }
}

/** Stores the rows as a CSV file, so that the job, its rejects and its reports are those of any other upload. */
export function uploadJsonRoute(scope: App, ingest: Ingest): void {
  scope.route({
    ...ROUTES.uploadJson,
    bodyLimit: MAX_JSON_BYTES,
    onRequest: [ingest.admission.body, ingest.admission.job],
    async handler(request, reply) {
      const { data, ...fields } = request.body;
      const given = optionsOf(request, ingest.settings, Object.entries(fields));
      const misplaced = [...Object.keys(STORED_AS), 'headers', 'sheet'].find((name) => name in given);
      if (misplaced) {
        throw new ApiError('INVALID_OPTION', `The option "${misplaced}" is for files, not for JSON. Leave it out.`);
      }
      // The JSON number 1.234 has one meaning, but the same text in a file could be a thousand and more.
      const hasFraction = data.some(({ sales }) => typeof sales === 'number' && !Number.isInteger(sales));
      const options: JobOptions = { ...(hasFraction && { decimal: '.' }), ...given, ...STORED_AS };
      const upload = await storeUpload(ingest, request, asCsv(data, options.decimal ?? '.'));
      return accept(ingest, reply, { ...upload, options, fileName: 'Entered rows' });
    },
  });
}
