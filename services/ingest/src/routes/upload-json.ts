import { ApiError, type JobOptions, ROUTES } from '@tallyline/contracts';
import type { Draft } from '@tallyline/jobs';
import type { App } from '@tallyline/runtime';
import type { FastifyRequest } from 'fastify';
import { acceptOnlyJson, jsonText } from '../body/json.ts';
import type { Ingest } from '../context.ts';
import { allFieldsCsv, CSV_DIALECT, defaultFieldsCsv } from '../json-rows/csv.ts';
import { defaultRoles, readsOtherFields } from '../json-rows/fields.ts';
import { RowParser } from '../json-rows/parser.ts';
import { type Spool, spool } from '../json-rows/spool.ts';
import { accept, type Submission } from '../submission/accept.ts';
import { optionsOf } from '../submission/options.ts';
import { storeUpload } from '../submission/store-upload.ts';

const MAX_JSON_BYTES = 50 * 1024 * 1024;
const FILE_OPTIONS = [...Object.keys(CSV_DIALECT), 'headers', 'sheet'];

/** Chooses which fields the job reads, and gives their CSV file with the options that it is to be read by. */
function toCsv(rows: Spool, parser: RowParser, given: JobOptions): [AsyncIterable<Buffer>, JobOptions] {
  const { fields, firstMissing, hasFractionalSales } = parser;
  if (readsOtherFields(given)) {
    const options = { ...given, ...defaultRoles(fields.used, given), ...CSV_DIALECT };
    return [allFieldsCsv(rows.read(), fields, given.decimal), options];
  }
  if (firstMissing) throw new ApiError('INVALID_REQUEST', `The field "${firstMissing}" is missing.`);
  // The JSON number 1.234 has one meaning, but the same text in a file could be a thousand and more.
  const options: JobOptions = { ...(hasFractionalSales && { decimal: '.' }), ...given, ...CSV_DIALECT };
  return [defaultFieldsCsv(rows.read(), options.decimal), options];
}

async function receiveRows(ingest: Ingest, request: FastifyRequest, draft: Draft): Promise<Submission> {
  const parser = new RowParser();
  const rows = await spool(ingest.store, `${draft.uploadKey}.spool`, parser.rows(jsonText(request)));
  const given = optionsOf(request, ingest.settings, Object.entries(parser.envelope()));
  const misplaced = FILE_OPTIONS.find((name) => name in given);
  if (misplaced) {
    throw new ApiError('INVALID_OPTION', `The option "${misplaced}" is for files, not for JSON. Leave it out.`);
  }
  const [csv, options] = toCsv(rows, parser, given);
  const upload = await storeUpload(ingest, request, csv, draft);
  await rows.remove();
  return { ...upload, options, fileName: 'Entered rows' };
}

/** Stores the rows as a CSV file, so that the job, its rejects and its reports are those of any other upload. */
export async function uploadJsonRoute(scope: App, ingest: Ingest): Promise<void> {
  // The handler streams the body, and `RowParser` validates it on the way.
  acceptOnlyJson(scope, async () => undefined);
  scope.route({
    ...ROUTES.uploadJson,
    bodyLimit: MAX_JSON_BYTES,
    onRequest: [ingest.admission.body, ingest.admission.job],
    async handler(request, reply) {
      const draft = ingest.jobs.draft(request.tenant);
      const submission = await receiveRows(ingest, request, draft).catch(async (error) => {
        await ingest.jobs.discard(draft);
        throw error;
      });
      return accept(ingest, reply, submission);
    },
  });
}
