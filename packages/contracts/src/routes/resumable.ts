import type { ApiErrorCode } from '../api-errors.ts';
import { CREATING, IDEMPOTENCY_KEY } from './creating.ts';
import { BYTES, COUNT, GUARDED, header, refusals, TEXT } from './parts.ts';

const tus = { tag: 'Resumable uploads', allowsToken: true };
const UPLOADS = '/api/upload/resumable';
const UPLOAD = `${UPLOADS}/:id`;
const OF_AN_UPLOAD: ApiErrorCode[] = [...GUARDED, 'UPLOAD_NOT_FOUND', 'TUS_VERSION'];

const requestHeader = (name: string, description: string, schema: object, required = true): object => ({
  name,
  in: 'header',
  required,
  ...header(description, schema),
});

const version = requestHeader('Tus-Resumable', "The protocol's version", { ...TEXT, const: '1.0.0' });
const id = { name: 'id', in: 'path', required: true, description: "The upload's id", schema: TEXT };
const progress = {
  'Upload-Offset': header('The bytes stored so far', COUNT),
  'Tallyline-Job-Id': header('The job, once the upload is whole'),
};

export const resumableRoutes = {
  describeResumable: {
    method: 'OPTIONS',
    url: UPLOADS,
    schema: {
      ...tus,
      summary: 'Ask what the tus server supports',
      response: {
        204: { description: 'Its abilities', headers: { 'Tus-Extension': header('The extensions') } },
        ...refusals(...GUARDED),
      },
    },
  },
  beginResumable: {
    method: 'POST',
    url: UPLOADS,
    schema: {
      ...tus,
      summary: 'Begin a tus 1.0 upload',
      parameters: [
        version,
        requestHeader('Upload-Length', "The file's size", COUNT),
        requestHeader('Upload-Metadata', 'filename and any options, each with its value in base64', TEXT, false),
        IDEMPOTENCY_KEY,
      ],
      response: {
        201: { description: 'It has begun', headers: { Location: header('Where to send the bytes') } },
        ...refusals(...CREATING, 'EMPTY_UPLOAD', 'TUS_VERSION'),
      },
    },
  },
  inspectResumable: {
    method: 'HEAD',
    url: UPLOAD,
    schema: {
      ...tus,
      summary: 'Ask where to go on from',
      parameters: [id, version],
      response: { 200: { description: 'How far it has come', headers: progress }, ...refusals(...OF_AN_UPLOAD) },
    },
  },
  continueResumable: {
    method: 'PATCH',
    url: UPLOAD,
    schema: {
      ...tus,
      summary: 'Send more of the file',
      parameters: [id, version, requestHeader('Upload-Offset', 'Where these bytes belong', COUNT)],
      streamedBody: { 'application/offset+octet-stream': { schema: BYTES } },
      response: {
        204: { description: 'They are stored', headers: progress },
        ...refusals(...CREATING, 'UPLOAD_NOT_FOUND', 'OFFSET_CONFLICT', 'TUS_VERSION'),
      },
    },
  },
  overrideResumable: {
    method: 'POST',
    url: UPLOAD,
    schema: {
      ...tus,
      summary: 'Send a HEAD, PATCH or DELETE as a POST',
      description: 'For a client or proxy that lacks those methods. The other headers and the body are as for each.',
      parameters: [
        id,
        version,
        requestHeader('X-HTTP-Method-Override', 'The method', { enum: ['HEAD', 'PATCH', 'DELETE'] }),
      ],
      response: {
        200: { description: 'As for HEAD', headers: progress },
        204: { description: 'As for PATCH or DELETE', headers: progress },
        ...refusals(...CREATING, 'UPLOAD_NOT_FOUND', 'NOT_FOUND', 'OFFSET_CONFLICT', 'TUS_VERSION'),
      },
    },
  },
  abandonResumable: {
    method: 'DELETE',
    url: UPLOAD,
    schema: {
      ...tus,
      summary: 'Give an upload up',
      parameters: [id, version],
      response: { 204: { description: 'It is gone' }, ...refusals(...OF_AN_UPLOAD) },
    },
  },
} as const;
