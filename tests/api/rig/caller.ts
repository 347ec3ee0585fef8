import { once } from 'node:events';
import { request } from 'node:http';
import { expect } from 'vitest';
import { document, expectDocumented, expectToFit } from './conformance.ts';

export const SALES = 'Department,Date,Sales\nToys,2023-08-01,100\nBooks,2023-09-02,150.5\nToys,2023-09-03,0.25\n';

const BOUNDARY = 'boundary-of-the-test';
export const FORM = { 'content-type': `multipart/form-data; boundary=${BOUNDARY}` };
export const FORM_END = `--${BOUNDARY}--\r\n`;
export const fileStart = (fileName = 'sales.csv', field = 'file') =>
  `--${BOUNDARY}\r\nContent-Disposition: form-data; name="${field}"; filename="${fileName}"\r\n\r\n`;
export const file = (text = SALES, fileName?, field?) => `${fileStart(fileName, field)}${text}\r\n`;
export const field = (name, value) =>
  `--${BOUNDARY}\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;

/** A client on plain sockets, one for each request, that holds every reply to the OpenAPI document. */
export class Caller {
  url: string;
  headers: object;

  constructor(url, headers = {}) {
    this.url = url;
    this.headers = headers;
  }

  as(key) {
    return new Caller(this.url, { authorization: `Bearer ${key}` });
  }

  /** Sends the headers and leaves the body to the test. */
  begin(method, path, headers = {}) {
    const { hostname, port } = new URL(this.url);
    const all = { connection: 'keep-alive', ...this.headers, ...headers };
    const sending = request({ hostname, port, method, path, headers: all, agent: false });
    const response = once(sending, 'response').then(([response]) => response);
    response.catch(() => {});
    sending.on('error', () => {}).flushHeaders();
    const reply = async () => {
      const received = await response;
      const text = Buffer.concat(await received.toArray()).toString();
      const isJson = text !== '' && received.headers['content-type']?.startsWith('application/json');
      const reply = { status: received.statusCode, headers: received.headers, body: isJson ? JSON.parse(text) : text };
      expectDocumented(method, path.split('?')[0], reply);
      return reply;
    };
    return { sending, response, reply };
  }

  async send(method, path, body?, headers = {}) {
    const { sending, reply } = this.begin(method, path, {
      'content-length': Buffer.byteLength(body ?? ''),
      ...headers,
    });
    sending.end(body);
    return reply().finally(() => sending.destroy());
  }

  get(path, headers = {}) {
    return this.send('GET', path, undefined, headers);
  }

  post(path, json, headers = {}) {
    return this.send('POST', path, JSON.stringify(json), { 'content-type': 'application/json', ...headers });
  }

  upload(body = SALES, query = '', headers = {}) {
    return this.send('POST', `/api/upload${query}`, body, headers);
  }

  form(parts, query = '', headers = {}) {
    return this.upload(parts.join('') + FORM_END, query, { ...FORM, ...headers });
  }

  /** The id in a reply that must be a 202. */
  async idOf(replying = this.upload()) {
    const { status, body } = await replying;
    if (status !== 202) throw new Error(`Not accepted: ${status} ${JSON.stringify(body)}`);
    return body.jobId;
  }

  async job(id) {
    return (await this.get(`/api/status/${id}`, { accept: 'application/json' })).body;
  }

  async ended(id) {
    return (await this.get(`/api/status/${id}?wait=50`)).body;
  }

  cancel(id) {
    return this.send('POST', `/api/jobs/${id}/cancel`);
  }

  /** Opens a job's event stream and gives it once its first event has come. */
  async follow(id, headers = {}) {
    const { sending, response } = this.begin('GET', `/api/status/${id}`, headers);
    sending.end();
    const received = (await response).setEncoding('utf8');
    let text = '';
    const jobs = () => {
      const all = [...text.matchAll(/^data: (.*)\n\n/gm)].map(([, data]) => JSON.parse(data));
      for (const job of all) expectToFit(document.components.schemas.Job, job);
      return all;
    };
    const ended = once(received, 'end').then(jobs);
    ended.catch(() => {});
    received.on('data', (more) => {
      text += more;
    });
    await once(received, 'data');
    return { headers: received.headers, text: () => text, ended, leave: () => sending.destroy() };
  }

  /** One series' value, such as `tallyline_refusals_total{reason="BUSY"}`. */
  async metric(series) {
    const line = (await this.get('/metrics')).body.split('\n').find((line) => line.startsWith(`${series} `));
    return line && Number(line.split(' ').at(-1));
  }
}

export const refusal = (status, code, words = /./) => ({
  status,
  body: { code, error: expect.stringMatching(words) },
});
