import type { PresignOptions } from './store.ts';

/** What a presigned URL promises, whichever store signs it. */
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

/** RFC 6266: a plain name for any client, and the true one beside it when they differ. */
function attachment(fileName: string): string {
  const characters = [...fileName.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}/\\]/gu, '_')];
  // The middle goes, so that the extension stays.
  characters.splice(MAX_NAME_LENGTH - 10, Math.max(0, characters.length - MAX_NAME_LENGTH));
  const name = characters.join('');
  const plain = name.replace(/[^\w .()-]/gu, '_');
  if (plain === name) return `attachment; filename="${plain}"`;
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`;
}
