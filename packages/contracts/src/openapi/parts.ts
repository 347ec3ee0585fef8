import type { TObject } from 'typebox';
import { API_ERRORS, type ApiErrorCode } from '../api-errors.ts';
import { ErrorReply } from '../replies.ts';

export interface Operation {
  method: string;
  url: string;
  /** What the route itself validates. */
  schema?: { params?: TObject; querystring?: TObject; body?: TObject };
  tag: string;
  summary: string;
  description?: string;
  parameters?: object[];
  /** The request's body by media type, where it is not the JSON of `schema.body`. */
  content?: object;
  example?: unknown;
  replies: Record<number, object>;
  errors: ApiErrorCode[];
  /** Needs no API key. */
  open?: true;
}

export const TEXT = { type: 'string' };
export const COUNT = { type: 'integer', minimum: 0 };
export const BYTES = { type: 'string', format: 'binary' };

/** What any route behind the API key can answer. */
export const GUARDED: ApiErrorCode[] = [
  'INVALID_REQUEST',
  'UNAUTHORIZED',
  'ORIGIN_NOT_ALLOWED',
  'INTERNAL',
  'STORE_DAMAGED',
  'UNAVAILABLE',
];

export const json = (schema: object, example: unknown): object => ({ 'application/json': { schema, example } });
export const reply = (description: string, content?: object, headers?: object): object => ({
  description,
  content,
  headers,
});
export const header = (description: string, schema: object = TEXT): object => ({ description, schema });

export function parametersOf(object: TObject | undefined, place: 'path' | 'query'): object[] {
  return Object.entries(object?.properties ?? {}).map(([name, property]) => {
    const { description, ...schema } = property as { description?: string; type?: string };
    const isJsonText = schema.type === 'object' || schema.type === 'array';
    // Told the true schema, generated clients would spread such a value over several parameters.
    const value = isJsonText
      ? { description: `${description}, as a JSON ${schema.type}`, schema: TEXT }
      : { description, schema };
    return { name, in: place, required: place === 'path', ...value };
  });
}

/** One response for each status among the codes, with each code as an example. */
export function refusals(codes: ApiErrorCode[]): Record<number, object> {
  const statuses = new Set(codes.map((code) => API_ERRORS[code].status));
  const responses = [...statuses].map((status) => {
    const own = codes.filter((code) => API_ERRORS[code].status === status);
    const examples = own.map((code) => {
      const value: ErrorReply = { error: `${API_ERRORS[code].meaning}.`, code, requestId: 'c0ffee00' };
      return [code, { value }];
    });
    const description = own.map((code) => `- \`${code}\`: ${API_ERRORS[code].meaning}.`).join('\n');
    const content = { 'application/json': { schema: ErrorReply, examples: Object.fromEntries(examples) } };
    const retry = { 'Retry-After': header('The seconds to wait before trying again', COUNT) };
    return [status, reply(description, content, status === 429 || status === 503 ? retry : undefined)];
  });
  return Object.fromEntries(responses);
}
