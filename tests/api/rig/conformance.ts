import { openApiDocument } from '@tallyline/contracts/openapi';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { expect } from 'vitest';

export const document = JSON.parse(JSON.stringify(openApiDocument(undefined)));

/** The published schemas leave room for later fields. Here they are closed, so that an undocumented one is caught. */
const closed = (json) =>
  JSON.parse(JSON.stringify(json), (key, value) => {
    if (key === '$ref') return `api${value}`;
    return value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value;
  });

const ajv = addFormats(new Ajv2020({ strict: false }));
ajv.addSchema({ $id: 'api', components: closed(document.components) });
const validators = new Map();

export function expectToFit(schema, value) {
  if (!validators.has(schema)) validators.set(schema, ajv.compile(closed(schema)));
  const validate = validators.get(schema);
  expect(validate(value) || validate.errors, JSON.stringify(value).slice(0, 500)).toBe(true);
}

function operationAt(method, path) {
  const fits = (template) => new RegExp(`^${template.replace('{key}', '.+').replace(/\{\w+\}/, '[^/]*')}$`).test(path);
  return Object.keys(document.paths)
    .filter(fits)
    .map((template) => document.paths[template][method.toLowerCase()])
    .find(Boolean);
}

/** Holds a real reply to the OpenAPI document: its status, media type, body, error code and Retry-After. */
export function expectDocumented(method, path, { status, headers, body }) {
  const operation = operationAt(method, path);
  if (!operation) return;
  const response = operation.responses[status];
  expect(response, `${method} ${path} gave ${status} ${JSON.stringify(body)}`).toBeDefined();
  if (response.headers?.['Retry-After']) expect(headers['retry-after']).toMatch(/^[1-9]\d*$/);
  if (!response.content || method === 'HEAD') return;
  const content = response.content[headers['content-type'].split(';')[0]];
  expect(content, `${method} ${path} gave ${headers['content-type']}`).toBeDefined();
  expectToFit(content.schema, body);
  if (content.examples) expect(Object.keys(content.examples)).toContain(body.code);
}
