import { Job } from '../job.ts';
import { EXAMPLES } from '../routes/examples.ts';
import { ROUTES } from '../routes/index.ts';
import { parametersOf, type Route, TEXT } from '../routes/parts.ts';
import { componentSchemas, withReferences } from './components.ts';

const INTRODUCTION = `Turns sales files of any size into exact totals by department.

Upload a file, follow its job to the end, then read the totals or download them.

A refused request gets \`{error, code, requestId}\`; each operation lists its codes. After a 429 or 503, wait for
\`Retry-After\` and send it again with the same \`Idempotency-Key\`. A file that cannot be read is not a refusal: its job
fails, with \`error\` and \`errorCode\`.`;

const jobEnded = {
  operationId: 'jobEnded',
  summary: 'Sent to callbackUrl when a job ends',
  description: 'Signed to the Standard Webhooks scheme, and sent at least once.',
  security: [],
  parameters: ['id', 'timestamp', 'signature'].map((name) => ({
    name: `webhook-${name}`,
    in: 'header',
    required: true,
    schema: TEXT,
  })),
  requestBody: { required: true, content: { 'application/json': { schema: Job, example: EXAMPLES.job } } },
  responses: { '2XX': { description: 'Delivered. After any other answer it is sent again' } },
};

function describe(operationId: string, { schema }: Route): object {
  const { tag, summary, description, parameters = [], body, bodyExample, streamedBody, needsNoKey } = schema;
  const content = body ? { 'application/json': { schema: body, example: bodyExample } } : streamedBody;
  return {
    operationId,
    tags: [tag],
    summary,
    description,
    security: needsNoKey ? [] : undefined,
    parameters: [...parametersOf(schema.params, 'path'), ...parametersOf(schema.querystring, 'query'), ...parameters],
    requestBody: content && { required: true, content },
    responses: schema.response,
  };
}

/** The OpenAPI 3.1 document of all the services. */
export function openApiDocument(publicUrl: string | undefined): object {
  const paths: Record<string, object> = {};
  for (const [id, route] of Object.entries<Route>(ROUTES)) {
    const path = route.url.replace(/:(\w+)/g, '{$1}').replace('*', '{key}');
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: describe(id, route) };
  }
  const apiKey = { type: 'http', scheme: 'bearer', description: 'A key from API_KEYS, if the service has any' };
  return {
    openapi: '3.1.0',
    info: { title: 'Tallyline', version: '1', description: INTRODUCTION, license: { name: 'MIT', identifier: 'MIT' } },
    servers: [{ url: publicUrl ?? '/' }],
    security: [{ apiKey: [] }],
    paths: withReferences(paths),
    webhooks: withReferences({ jobEnded: { post: jobEnded } }),
    components: { schemas: componentSchemas(), securitySchemes: { apiKey } },
  };
}
