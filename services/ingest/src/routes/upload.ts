import multipart from '@fastify/multipart';
import { type Accepted, ApiError, ROUTES } from '@tallyline/contracts';
import type { App } from '@tallyline/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { decodedBody } from '../body/decode.ts';
import { type Field, FORM_OVERHEAD_BYTES, partsOf } from '../body/form.ts';
import type { Ingest } from '../context.ts';
import { accept, type Submission } from '../submission/accept.ts';
import { rawFileName } from '../submission/file-name.ts';
import { checkCharset, optionsOf } from '../submission/options.ts';
import { type StoredUpload, storeUpload, uploadLimit } from '../submission/store-upload.ts';

const MAX_NAME_LENGTH = 500;

/** What `file --mime` says of a workbook, or of text in a charset that it does not know. */
const NO_CHARSET = /^(binary|unknown-8bit)$/i;

const isForm = ({ headers }: FastifyRequest): boolean => /^multipart\/form-data/i.test(headers['content-type'] ?? '');

async function receiveRaw(ingest: Ingest, request: FastifyRequest): Promise<Submission> {
  const options = optionsOf(request, ingest.settings);
  const charset = /;\s*charset="?([^\s";]{1,40})/i.exec(request.headers['content-type'] ?? '')?.[1];
  if (charset && !NO_CHARSET.test(charset)) options.charset ??= checkCharset(charset);
  const fileName = rawFileName(request);
  return { ...(await storeUpload(ingest, request, decodedBody(request))), options, fileName };
}

async function receiveForm(ingest: Ingest, request: FastifyRequest): Promise<Submission> {
  const draft = ingest.jobs.draft(request.tenant);
  const fields: Field[] = [];
  const files: (StoredUpload & { name: string })[] = [];
  let bytesBefore = 0;
  try {
    for await (const part of partsOf(request)) {
      if ('field' in part) {
        fields.push(part.field);
        continue;
      }
      // A wrong field before the file is refused now, not after gigabytes.
      optionsOf(request, ingest.settings, fields);
      const name = [...part.fileName].slice(-MAX_NAME_LENGTH).join('');
      const stored = await storeUpload(ingest, request, part.file, draft, { place: files.length, bytesBefore, name });
      files.push({ ...stored, name });
      bytesBefore += stored.input.size;
    }
    const [first, second] = files;
    if (!first) throw new ApiError('FILE_MISSING', 'The form has no file. Add one in the field "file".');
    const options = optionsOf(request, ingest.settings, fields);
    // Only among several does a file's folder tell it from the others.
    if (!second)
      return { draft, input: first.input, digest: first.digest, fileName: first.name.split(/[/\\]/).at(-1), options };
    const input = { files: files.map(({ name, input: upload }) => ({ name, upload })) };
    return { draft, input, digest: first.digest && files.map(({ digest }) => digest).join(), options };
  } catch (error) {
    if (files.length > 0) await ingest.jobs.discard(draft);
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
    const limit = uploadLimit(request, settings);
    const most = limit.bytes + (isForm(request) ? FORM_OVERHEAD_BYTES : 0);
    if (Number(request.headers['content-length']) > most) throw limit.exceeded();
  }

  const onRequest = [checkHeaders, admission.body, admission.job];
  const handler = async (request: FastifyRequest, reply: FastifyReply): Promise<Accepted> =>
    accept(ingest, reply, await (isForm(request) ? receiveForm : receiveRaw)(ingest, request));
  scope.route({ ...ROUTES.upload, onRequest, handler });
  scope.route({ ...ROUTES.putFile, onRequest, handler });
  scope.route({ ...ROUTES.putNamedFile, onRequest, handler });
}
