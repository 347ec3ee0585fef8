import type { FileLike } from './body.ts';
import { asText, type Connection } from './connection.ts';
import { TallylineError } from './errors.ts';

const PATH = '/api/upload/resumable';
const TUS = { 'tus-resumable': '1.0.0' };
/** Under the body limit of common proxies. The service keeps what arrives of a request that is cut. */
const REQUEST_BYTES = 64 * 1024 * 1024;

interface ResumableUpload {
  options: object;
  idempotencyKey: string;
  signal?: AbortSignal;
  onSent(bytes: number): void;
}

/** Uploads over tus 1.0 and gives the job's id. The same idempotency key finds the same upload and carries it on. */
export async function uploadResumable(
  connection: Connection,
  file: FileLike,
  upload: ResumableUpload,
): Promise<string> {
  const { signal, onSent } = upload;
  const path = await connection.retrying(signal, () => create(connection, file, upload));
  const backoff = connection.backoff(signal);
  const patch = (offset: number): Promise<Response> =>
    connection.send(path, {
      method: 'PATCH',
      headers: { ...TUS, 'upload-offset': String(offset), 'content-type': 'application/offset+octet-stream' },
      body: file.slice(offset, Math.min(offset + REQUEST_BYTES, file.size)),
      onSent: (bytes) => onSent(offset + bytes),
      signal,
    });

  let offset: number | undefined;
  let furthest = 0;
  for (;;) {
    try {
      const { headers } = await (offset === undefined
        ? connection.send(path, { method: 'HEAD', headers: TUS, signal })
        : patch(offset));
      offset = Number(required(headers, 'upload-offset'));
      onSent(offset);
      if (offset === file.size) return required(headers, 'tallyline-job-id');
      if (offset > furthest) backoff.reset();
      furthest = Math.max(furthest, offset);
    } catch (error) {
      offset = undefined;
      // A request that was cut may store its last bytes after the offset was read.
      const stale = error instanceof TallylineError && error.code === 'OFFSET_CONFLICT';
      await backoff.after(stale ? new TallylineError('NETWORK', error.message, { cause: error }) : error);
    }
  }
}

async function create(connection: Connection, file: FileLike, upload: ResumableUpload): Promise<string> {
  const metadata = asText(upload.options).map(([name, value]) => `${name} ${base64(value)}`);
  const { headers } = await connection.send(PATH, {
    method: 'POST',
    headers: {
      ...TUS,
      'idempotency-key': upload.idempotencyKey,
      'upload-length': String(file.size),
      ...(metadata.length > 0 && { 'upload-metadata': metadata.join(',') }),
    },
    signal: upload.signal,
  });
  // Only the id is taken, so the key is never sent to another host.
  return `${PATH}/${required(headers, 'location').split('/').at(-1)}`;
}

function required(headers: Headers, name: string): string {
  const value = headers.get(name);
  if (value === null) throw new TallylineError('BAD_REPLY', `The reply has no ${name} header. Does a proxy remove it?`);
  return value;
}

const base64 = (text: string): string => btoa(String.fromCharCode(...new TextEncoder().encode(text)));
