import multipart from '@fastify/multipart';
import { ApiError, ROUTES } from '@tallyline/contracts';
import type { App } from '@tallyline/runtime';
import type { FastifyRequest } from 'fastify';
import { decodedBody } from '../body/decode.ts';
import { type Field, FORM_OVERHEAD_BYTES, partsOf } from '../body/form.ts';
import type { Ingest } from '../context.ts';
import { accept, type Submission } from '../submission/accept.ts';
import { checkCharset, optionsOf } from '../submission/options.ts';
import { fileTooLarge, type StoredUpload, storeUpload } from '../submission/store-upload.ts';

/** What `file --mime` says of a workbook, or of text in a charset that it does not know. */
const NO_CHARSET = /^(binary|unknown-8bit)$/i;

const isForm = ({ headers }: FastifyRequest): boolean => /^multipart\/form-data/i.test(headers['content-type'] ?? '');

async function receiveRaw(ingest: Ingest, request: FastifyRequest): Promise<Submission> {
  const options = optionsOf(request, ingest.settings);
  const charset = /;\s*charset="?([^\s";]{1,40})/i.exec(request.headers['content-type'] ?? '')?.[1];
  if (charset && !NO_CHARSET.test(charset)) options.charset ??= checkCharset(charset);
  return { ...(await storeUpload(ingest, request, decodedBody(request))), options };
}

async function receiveForm(ingest: Ingest, request: FastifyRequest): Promise<Submission> {
  const fields: Field[] = [];
  let upload: (StoredUpload & Pick<Submission, 'fileName'>) | undefined;
  try {
    for await (const part of partsOf(request)) {
      if ('field' in part) {
        fields.push(part.field);
        continue;
      }
      if (upload) throw new ApiError('FILE_MISSING', 'The form has several files. Send each in a request of its own.');
      // A wrong field before the file is refused now, not after gigabytes.
      optionsOf(request, ingest.settings, fields);
      upload = { ...(await storeUpload(ingest, request, part.file)), fileName: part.fileName };
    }
    if (!upload) throw new ApiError('FILE_MISSING', 'The form has no file. Add one in the field "file".');
    return { ...upload, options: optionsOf(request, ingest.settings, fields) };
  } catch (error) {
    if (upload) await ingest.jobs.discard(upload.draft);
    throw error;
  }
}

export async function uploadRoute(scope: App, ingest: Ingest): Promise<void> {
  const { settings, admission } = ingest;
  // Any body that is not a multipart form is the file itself, whatever its Content-Type. The handler streams it.
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser('*', (_request, _body, done) => done(null));
  await scope.register(multipart);

  async function checkHeaders(request: FastifyRequest): Promise<void> {
    optionsOf(request, settings);
    const most = settings.maxUploadBytes + (isForm(request) ? FORM_OVERHEAD_BYTES : 0);
    if (Number(request.headers['content-length']) > most) throw fileTooLarge(settings.maxUploadBytes);
  }

  scope.route({
    ...ROUTES.upload,
    onRequest: [checkHeaders, admission.body, admission.job],
    handler: async (request, reply) =>
      accept(ingest, reply, await (isForm(request) ? receiveForm : receiveRaw)(ingest, request)),
  });
}
