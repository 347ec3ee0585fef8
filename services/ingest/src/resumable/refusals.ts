import { ApiError } from '@tallyline/contracts';
import type { UploadLimit } from '../submission/store-upload.ts';

export const emptyUpload = (): ApiError =>
  new ApiError('EMPTY_UPLOAD', 'Upload-Length is 0. Check that the right file was chosen.');

/** Puts a refusal by @tus/server, a status and a line of text, in the API's own terms. */
export function refusalOf(status: number, text: string, limit: UploadLimit): ApiError {
  // The protocol asks for a 412 for another version too, where the library gives a 400.
  switch (text.includes('tus-resumable') ? 412 : status) {
    case 404:
    case 410:
      return new ApiError('UPLOAD_NOT_FOUND', 'There is no such upload, or it has expired. Start it again.');
    case 409:
      return new ApiError('OFFSET_CONFLICT', 'Upload-Offset is not where the upload stands. Ask with HEAD.');
    case 412:
      return new ApiError('TUS_VERSION', 'This route speaks tus 1.0. Send the header "Tus-Resumable: 1.0.0".');
    case 413:
      return text.startsWith('Maximum')
        ? limit.exceeded()
        : new ApiError('UPLOAD_TOO_LARGE', "The body goes past the upload's length.");
    default:
      return new ApiError('INVALID_REQUEST', `${text.trim()}.`);
  }
}
