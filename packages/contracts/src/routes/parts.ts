import Type, { type Static, type TObject, type TSchema } from 'typebox';
import { API_ERRORS, type ApiErrorCode } from '../api-errors.ts';
import { ErrorReply } from '../replies.ts';

/** A Fastify route without its handler. */
export interface Route {
  method: string;
  url: string;
  schema: {
    // Fastify validates the request by these.
    params?: TObject;
    querystring?: TObject;
    body?: TObject;
    /** By status, as OpenAPI response objects. The handler's return type follows from their schemas. */
    response: object;

    /** Whether a short-lived token may call it. Its handler must then keep to what that token has made. */
    allowsToken?: boolean;

    // The rest is only for the OpenAPI document.
    tag: string;
    summary: string;
    description?: string;
    bodyExample?: unknown;
    /** OpenAPI parameter objects, for the headers and query parameters that the handler checks by itself. */
    parameters?: readonly object[];
    /** By media type, a body that the handler reads by itself. */
    streamedBody?: object;
    needsNoKey?: boolean;
  };
}

export interface JsonReply<Schema> {
  description: string;
  content: { 'application/json': { schema: Schema; example: unknown } };
}

export const TEXT = Type.String();
export const COUNT = { type: 'integer', minimum: 0 };
export const BYTES = { type: 'string', format: 'binary' };

/** What any route behind the API key can answer. */
export const GUARDED: ApiErrorCode[] = [
  'INVALID_REQUEST',
  'UNAUTHORIZED',
  'FORBIDDEN',
  'ORIGIN_NOT_ALLOWED',
  'INTERNAL',
  'STORE_DAMAGED',
  'UNAVAILABLE',
];

export const json = <Schema extends TSchema>(
  description: string,
  schema: Schema,
  example: Static<Schema>,
): JsonReply<Schema> => ({
  description,
  content: { 'application/json': { schema, example } },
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

/** One response for each status among the codes, with each code as an example. Handlers throw these as `ApiError`. */
export function refusals(...codes: ApiErrorCode[]): object {
  const statusesOf = (code: ApiErrorCode): number[] => {
    const error = API_ERRORS[code];
    return 'orStatus' in error ? [error.status, error.orStatus] : [error.status];
  };
  const statuses = new Set(codes.flatMap(statusesOf));
  const responses = [...statuses].map((status) => {
    const own = codes.filter((code) => statusesOf(code).includes(status));
    const examples = own.map((code) => {
      const value: ErrorReply = { error: `${API_ERRORS[code].meaning}.`, code, requestId: 'c0ffee00' };
      return [code, { value }];
    });
    const description = own.map((code) => `- \`${code}\`: ${API_ERRORS[code].meaning}.`).join('\n');
    const content = { 'application/json': { schema: ErrorReply, examples: Object.fromEntries(examples) } };
    const retry = { 'Retry-After': header('The seconds to wait before trying again', COUNT) };
    return [status, { description, content, headers: status === 429 || status === 503 ? retry : undefined }];
  });
  return Object.fromEntries(responses);
}
