import { randomUUID } from 'node:crypto';
import { Tallyline } from '@tallyline/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launch, ROOT, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { kustomize } from './rig/files.ts';
import { sales, totalsOf } from './rig/sales.ts';
import { STACK_NEEDS, startStack } from './rig/stack.ts';
import { uploadInHalves } from './rig/upload.ts';

const KEY = 'a-key-for-the-gateway';
const authorization = `Bearer ${KEY}`;
const PRIVATE = ['/metrics', '/admin/queues'];

describeWith([...STACK_NEEDS, 'kubectl', 'curl'], 'the gateway', () => {
  let stack: Awaited<ReturnType<typeof startStack>>;
  let client: Tallyline;
  beforeAll(async () => {
    const variables = {
      API_KEYS: `acme:${KEY}`,
      OPERATOR_KEY: 'operator',
      LOG_LEVEL: 'debug',
      MAX_UPLOAD_BYTES: '50MB',
    };
    stack = await startStack({ ingest: 2, processor: 1, status: 2 }, variables);
    client = new Tallyline({ url: stack.url, apiKey: KEY });
  });
  afterAll(() => stack?.stop());

  /** The line that the service which took a request logged for it. */
  async function logged(url, { headers, ...init } = {}) {
    const id = randomUUID();
    const reply = await fetch(url, { ...init, headers: { ...headers, 'x-request-id': id } });
    await reply.arrayBuffer();
    return until(`${url} to be logged`, () => stack.logs().find((line) => line.requestId === id && line.route));
  }

  /** Every operation of the API, and every file that the page and the reference link to. */
  async function publicRoutes() {
    const { paths } = await (await fetch(`${stack.url}/openapi.json`)).json();
    const routes = Object.entries(paths)
      // Only the directory store has /api/files.
      .filter(([path]) => /^\/api\/(?!files)/.test(path))
      .flatMap(([path, methods]) => Object.keys(methods).map((method) => [method.toUpperCase(), path]));
    for (const page of ['/', '/docs']) {
      const reply = await fetch(stack.url + page);
      const links = [...(await reply.text()).matchAll(/(?:src|href)="([^"]+)"/g)];
      expect(links.length).toBeGreaterThan(1);
      routes.push(['GET', page], ...links.map(([, link]) => ['GET', new URL(link, reply.url).pathname]));
    }
    return [...routes, ['GET', '/openapi.json']].map(([method, path]) => ({
      method,
      path: path.replace(/\{\w+\}/, 'x'),
    }));
  }

  test('takes every route to the service that has it', async () => {
    const reached = new Set();
    for (const { method, path } of await publicRoutes()) {
      const { route, service } = await logged(stack.url + path, { method });
      expect(route, `${method} ${path} at ${service}`).not.toBe('unknown');
      reached.add(service);
    }
    expect(reached).toEqual(new Set(['ingest', 'status']));
  });

  test("so do the Ingress's rules, which match no private path", async () => {
    const rules = kustomize('production').named('Ingress', 'tallyline').spec.rules[0].http.paths;
    const serviceFor = (wanted) =>
      rules
        .filter(
          ({ path, pathType }) =>
            wanted === path || (pathType === 'Prefix' && wanted.startsWith(path.replace(/\/?$/, '/'))),
        )
        .sort((a, b) => b.path.length - a.path.length)[0]?.backend.service.name;

    for (const { method, path } of await publicRoutes()) {
      expect(serviceFor(path), path).toBeDefined();
      const { route } = await logged(stack.replicas[serviceFor(path)][0].url + path, { method });
      expect(route, `${method} ${path}`).not.toBe('unknown');
    }
    expect(PRIVATE.map(serviceFor)).toEqual([undefined, undefined]);
  });

  test.each(PRIVATE)('hides %s, which a replica itself serves', async (path) => {
    const headers = { authorization: `Basic ${btoa('operator:operator')}` };
    expect((await fetch(stack.replicas.status[0].url + path, { headers })).status).toBe(200);
    for (const spelling of [path, `${path}/`, `${path}?a=b`, `/${path}`, path.replace('m', '%6D')]) {
      expect((await fetch(stack.url + spelling, { headers })).status, spelling).toBe(404);
    }
  });

  test('spreads requests over the replicas', async () => {
    const askedOf = ({ logs }) => logs.some(({ route }) => route === '/api/jobs');
    await until('both replicas to be asked', async () => (await client.jobs()) && stack.replicas.status.every(askedOf));
  });

  test.each(['with its length', 'in chunks'])('streams an upload that is sent %s', async (how) => {
    const file = sales(24e6);
    const length = how === 'in chunks' ? {} : { 'content-length': file.size };
    const id = await uploadInHalves(stack, file, { authorization, ...length });
    expect(await totalsOf(client, id)).toEqual(file.totals);
  });

  test('carries a resumable upload', async () => {
    const file = sales(2e6);
    expect(await totalsOf(client, await client.upload(file.text(), { resumable: true }))).toEqual(file.totals);
  });

  test('passes on a refusal that comes while the body is still being sent', async () => {
    const body = sales(60e6).text();
    for (const [headers, status] of [
      [{}, 401],
      [{ authorization }, 413],
    ]) {
      expect((await fetch(`${stack.url}/api/upload`, { method: 'POST', headers, body })).status).toBe(status);
    }
  });

  test('passes signed downloads to the store, and nothing else', async () => {
    const { downloadUrl } = await client.wait(await client.upload(sales(100).text()));
    const { origin, pathname, searchParams } = new URL(downloadUrl);
    expect(origin).toBe(stack.url);
    expect(await (await fetch(downloadUrl)).text()).toContain('Toys,9');

    expect((await fetch(origin + pathname)).status).toBe(403);
    expect((await fetch(downloadUrl, { method: 'DELETE' })).status).toBe(403);
    expect((await fetch(`${origin}/${stack.bucket.name}/`)).status).toBe(404);
    expect(stack.gateway.log()).toContain(pathname);
    expect(stack.gateway.log()).not.toContain(searchParams.get('X-Amz-Signature'));
  });

  test("gives the services the client's real address, whatever it claims", async () => {
    const { ip } = await logged(`${stack.url}/api/jobs`, { headers: { 'x-forwarded-for': '203.0.113.9' } });
    expect(ip).toBe('127.0.0.1');
  });

  test("one request id leads from the gateway's log through all three services", async () => {
    const reply = await fetch(`${stack.url}/api/upload`, {
      method: 'POST',
      headers: { authorization },
      body: sales(100).text(),
    });
    const { jobId } = await reply.json();
    const requestId = reply.headers.get('x-request-id');
    await client.wait(jobId);

    const servicesWith = (fields) =>
      new Set(
        stack
          .logs()
          .filter((line) => Object.entries(fields).every(([name, value]) => line[name] === value))
          .map(({ service }) => service),
      );
    await expect
      .poll(() => servicesWith({ jobId }), { timeout: 30_000 })
      .toEqual(new Set(['ingest', 'processor', 'status']));
    expect([...servicesWith({ jobId, requestId })]).toEqual(expect.arrayContaining(['ingest', 'processor']));
    const gatewayLines = stack.gateway
      .log()
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(gatewayLines).toContainEqual(expect.objectContaining({ requestId, path: '/api/upload', status: '202' }));
    expect(JSON.stringify(stack.logs()) + stack.gateway.log()).not.toContain(KEY);
  });

  test('passes the smoke test, which fails with a wrong key', async () => {
    const smoke = (API_KEY) =>
      launch('deploy/smoke.sh', [stack.url], { cwd: ROOT, env: { PATH: process.env.PATH, API_KEY } });
    const [right, wrong] = [smoke(KEY), smoke('wrong')];
    expect([await right.exited, right.output]).toEqual([0, `${stack.url} works\n`]);
    expect([await wrong.exited, wrong.output]).toEqual([1, expect.stringContaining('the upload was refused')]);
  });
});
