import type { ApiErrorCode } from '../api-errors.ts';
import { CREATING, IDEMPOTENCY_KEY } from './creating.ts';
import { BYTES, COUNT, GUARDED, header, type Operation, reply, TEXT } from './parts.ts';

const given = (name: string, description: string, schema: object, required = true): object => ({
  name,
  in: 'header',
  required,
  ...header(description, schema),
});

const version = given('Tus-Resumable', "The protocol's version", { ...TEXT, const: '1.0.0' });
const state = {
  'Upload-Offset': header('The bytes stored so far', COUNT),
  'Tallyline-Job-Id': header('The job, once the upload is whole'),
};
const all = { tag: 'Resumable uploads', url: '/api/upload/resumable' };
const one = {
  ...all,
  url: `${all.url}/:id`,
  parameters: [{ name: 'id', in: 'path', required: true, description: "The upload's id", schema: TEXT }, version],
  errors: [...GUARDED, 'UPLOAD_NOT_FOUND', 'TUS_VERSION'] satisfies ApiErrorCode[],
};

export const resumableOperations: Record<string, Operation> = {
  describeResumable: {
    ...all,
    method: 'OPTIONS',
    summary: 'Ask what the tus server supports',
    replies: { 204: reply('Its abilities', undefined, { 'Tus-Extension': header('The extensions') }) },
    errors: GUARDED,
  },
  beginResumable: {
    ...all,
    method: 'POST',
    summary: 'Begin a tus 1.0 upload',
    parameters: [
      version,
      given('Upload-Length', "The file's size", COUNT),
      given('Upload-Metadata', 'filename and any options, each with its value in base64', TEXT, false),
      IDEMPOTENCY_KEY,
    ],
    replies: { 201: reply('It has begun', undefined, { Location: header('Where to send the bytes') }) },
    errors: [...CREATING, 'EMPTY_UPLOAD', 'TUS_VERSION'],
  },
  inspectResumable: {
    ...one,
    method: 'HEAD',
    summary: 'Ask where to go on from',
    replies: { 200: reply('How far it has come', undefined, state) },
  },
  continueResumable: {
    ...one,
    method: 'PATCH',
    summary: 'Send more of the file',
    parameters: [...one.parameters, given('Upload-Offset', 'Where these bytes belong', COUNT)],
    content: { 'application/offset+octet-stream': { schema: BYTES } },
    replies: { 204: reply('They are stored', undefined, state) },
    errors: [...CREATING, 'UPLOAD_NOT_FOUND', 'OFFSET_CONFLICT', 'TUS_VERSION'],
  },
  abandonResumable: { ...one, method: 'DELETE', summary: 'Give an upload up', replies: { 204: reply('It is gone') } },
};
