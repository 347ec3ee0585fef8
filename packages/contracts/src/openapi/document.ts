import { Job } from '../job.ts';
import { componentSchemas, withReferences } from './components.ts';
import { creatingOperations } from './creating.ts';
import { EXAMPLES } from './examples.ts';
import { operatingOperations } from './operating.ts';
import { json, type Operation, parametersOf, refusals, reply, TEXT } from './parts.ts';
import { readingOperations } from './reading.ts';
import { resumableOperations } from './resumable.ts';

const OPERATIONS = { ...creatingOperations, ...readingOperations, ...resumableOperations, ...operatingOperations };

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
  requestBody: { required: true, content: json(Job, EXAMPLES.job) },
  responses: { '2XX': reply('Delivered. After any other answer it is sent again') },
};

function describe(operationId: string, operation: Operation): object {
  const { schema = {}, tag, summary, description, parameters = [], example, replies, errors, open } = operation;
  const content = operation.content ?? (schema.body && json(schema.body, example));
  return {
    operationId,
    tags: [tag],
    summary,
    description,
    security: open && [],
    parameters: [...parametersOf(schema.params, 'path'), ...parametersOf(schema.querystring, 'query'), ...parameters],
    requestBody: content && { required: true, content },
    responses: { ...replies, ...refusals(errors) },
  };
}

/** The OpenAPI 3.1 document of all the services. */
export function openApiDocument(publicUrl: string | undefined): object {
  const paths: Record<string, object> = {};
  for (const [id, operation] of Object.entries(OPERATIONS)) {
    const path = operation.url.replace(/:(\w+)/g, '{$1}');
    paths[path] = { ...paths[path], [operation.method.toLowerCase()]: describe(id, operation) };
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
