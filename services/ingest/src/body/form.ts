import type { Multipart, MultipartFile } from '@fastify/multipart';
import { ApiError, MAX_FILES } from '@tallyline/contracts';
import type { FastifyRequest } from 'fastify';
import { chunksOf } from './chunks.ts';
import { encodingsOf } from './decode.ts';

export type Field = readonly [name: string, value: unknown];
type FormPart = { field: Field } | { fileName: string; file: AsyncIterable<Buffer> };

const MAX_FIELDS = 50;
const MAX_FIELD_BYTES = 128 * 1024;
/** The most bytes that a form can have besides its files. */
export const FORM_OVERHEAD_BYTES = MAX_FIELDS * MAX_FIELD_BYTES;

function refusal(error: unknown): ApiError {
  if (error instanceof ApiError) return error;
  const { message, code } = error as NodeJS.ErrnoException;
  if (code === 'FST_MP_PREMATURE_CLOSE' || /unexpected end|aborted/i.test(message)) {
    return new ApiError('UPLOAD_INCOMPLETE', 'The form ends before its closing boundary. Send it again, whole.');
  }
  const advice = /boundary/i.test(message) ? ' Let your HTTP client write the Content-Type header itself.' : '';
  return new ApiError('INVALID_REQUEST', `The form cannot be read (${message}).${advice}`);
}

async function* bytesOf({ file }: MultipartFile, signal: AbortSignal): AsyncGenerator<Buffer> {
  try {
    yield* chunksOf(file, signal);
  } catch (error) {
    throw refusal(error);
  }
}

function toPart(part: Multipart, signal: AbortSignal): FormPart {
  if ((part.type === 'file') !== (part.fieldname === 'file')) {
    throw new ApiError('FILE_MISSING', 'Send the file in the field "file", with a file name: curl -F file=@sales.csv');
  }
  if (part.type === 'file') {
    return { fileName: part.filename ?? '', file: bytesOf(part, signal) };
  }
  if (part.valueTruncated) throw new ApiError('INVALID_OPTION', `A form field is over ${MAX_FIELD_BYTES} bytes.`);
  return { field: [part.fieldname, part.value] };
}

/** A form's parts in order. A file must be read to its end before the next part is asked for. */
export async function* partsOf(request: FastifyRequest): AsyncGenerator<FormPart> {
  const { intake, raw, headers } = request;
  if (encodingsOf(headers).length > 0) {
    const advice = 'Put the compressed file in the form as it is, or send it as the whole body.';
    throw new ApiError('UNSUPPORTED_MEDIA_TYPE', `A form cannot have a Content-Encoding. ${advice}`);
  }
  intake.throwIfAborted();
  const aborted = new Promise<never>((_, reject) => intake.addEventListener('abort', () => reject(intake.reason)));
  // The parser silently truncates a file at `fileSize`, so that limit is off. `storeUpload` enforces ours.
  const limits = { fileSize: Number.MAX_SAFE_INTEGER, fieldSize: MAX_FIELD_BYTES, parts: Number.MAX_SAFE_INTEGER };
  const parts = request.parts({ limits, preservePath: true });
  const left = { field: MAX_FIELDS, file: MAX_FILES };
  try {
    for (;;) {
      const next = await Promise.race([parts.next(), aborted]);
      if (next.done) return;
      if (left[next.value.type]-- === 0) {
        const excess = next.value.type === 'file' ? `${MAX_FILES} files` : `${MAX_FIELDS} fields`;
        throw new ApiError('INVALID_REQUEST', `The form has over ${excess}.`);
      }
      yield toPart(next.value, intake);
    }
  } catch (error) {
    throw refusal(error);
  } finally {
    raw.unpipe();
  }
}
