import { isUtf8 } from 'node:buffer';
import { ApiError } from '@tallyline/contracts';
import { parse } from 'content-disposition';
import type { FastifyRequest } from 'fastify';

const MAX_NAME_LENGTH = 500;
/** The other routes under /api/upload/. A PUT to one of them is a wrong method, not a file of that name. */
const OTHER_ROUTES = ['json', 'url', 'resumable'];

/** For a file sent as the whole body: its name in Content-Disposition, else in the path of a PUT. */
export function rawFileName({ headers, params }: FastifyRequest): string | undefined {
  const { name } = params as { name?: string };
  if (name && OTHER_ROUTES.includes(name)) throw new ApiError('NOT_FOUND', `Send to /api/upload/${name} by POST.`);
  // Node reads a header as Latin-1, but curl sends a name as it was typed, in UTF-8.
  const bytes = Buffer.from(headers['content-disposition'] ?? '', 'latin1');
  const header = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  // Some clients leave out the disposition type.
  const { filename } = parse(header.replace(/^(?=filename)/i, 'attachment; ')).parameters;
  const last = (filename || name)?.split(/[/\\]/).at(-1);
  return last ? [...last].slice(0, MAX_NAME_LENGTH).join('') : undefined;
}
