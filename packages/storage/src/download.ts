import type { PresignOptions } from './store.ts';

/** The response headers and lifetime of a presigned URL, which are the same on both stores. */
export interface DownloadTerms {
  contentType: string;
  contentDisposition: string;
  expiresInSeconds: number;
}

const MAX_NAME_LENGTH = 150;

export function downloadTerms(options: PresignOptions): DownloadTerms {
  return {
    contentType: options.contentType ?? 'text/csv; charset=utf-8',
    contentDisposition: attachment(options.fileName),
    expiresInSeconds: options.expiresInSeconds ?? 3600,
  };
}

/** A Content-Disposition header (RFC 6266): an ASCII `filename`, and the full name as `filename*` if they differ. */
function attachment(fileName: string): string {
  const characters = [...fileName.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}/\\]/gu, '_')];
  // A long name is shortened in the middle, to keep its extension.
  characters.splice(MAX_NAME_LENGTH - 10, Math.max(0, characters.length - MAX_NAME_LENGTH));
  const name = characters.join('');
  const plain = name.replace(/[^\w .()-]/gu, '_');
  if (plain === name) return `attachment; filename="${plain}"`;
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`;
}
