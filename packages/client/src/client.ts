import type {
  Analysis,
  DepartmentRow,
  Job,
  JobList,
  Preview,
  Rejects,
  Token,
  Trend,
  Usage,
} from '@tallyline/contracts';
import { type FileLike, isFileLike, toBody, type Uploadable } from './body.ts';
import { type Call, Connection } from './connection.ts';
import { JobFailedError, TallylineError } from './errors.ts';
import { formOf } from './form.ts';
import { jobOptionsOf } from './job-options.ts';
import { JobPoll } from './job-poll.ts';
import { streamJob } from './job-stream.ts';
import { uploadResumable } from './resumable.ts';
import type * as T from './types.ts';

/** A client of one Tallyline service. The calls that start a job resolve to its id once it is accepted. */
export class Tallyline {
  readonly #connection: Connection;
  readonly #poll: JobPoll;
  #freeStreams: number;

  constructor({ url, apiKey, retryForMs = 60_000, onRetry, maxStreams }: T.ClientOptions = {}) {
    const pageOrigin: string | undefined = globalThis.location?.origin;
    this.#connection = new Connection(url ?? pageOrigin ?? 'http://127.0.0.1:4000', apiKey, { retryForMs, onRetry });
    this.#poll = new JobPoll(this.#connection);
    this.#freeStreams = maxStreams ?? (pageOrigin ? 2 : 64);
  }

  /** Uploads a CSV or workbook, without reading it whole. A string is the file's content, not its path. */
  async upload(data: Uploadable, call: T.UploadOptions = {}): Promise<string> {
    const { signal, idempotencyKey = randomKey() } = call;
    const { body, repeatable } = toBody(data);
    const file = isFileLike(body) ? body : undefined;
    const given = jobOptionsOf(call);
    const options = { ...given, title: given.title ?? (file?.name || undefined) };
    const onSent = (sent: number): void => call.onProgress?.({ sent, total: file?.size });
    if (call.resumable) {
      if (!file) throw new TypeError('A resumable upload needs a Blob, a string or bytes: a stream cannot be rewound');
      return uploadResumable(this.#connection, file, { options, idempotencyKey, signal, onSent });
    }
    const headers = { 'content-type': 'application/octet-stream' };
    const request = { query: options, headers, body, onSent, once: !repeatable };
    return this.#create('/api/upload', request, { signal, idempotencyKey });
  }

  /** Uploads files in one request, as one job with one result. Each is known in it by its `name`. */
  uploadTogether(files: readonly FileLike[], call: Omit<T.UploadOptions, 'resumable'> = {}): Promise<string> {
    const boundary = `tallyline-${randomKey()}`;
    const body = formOf(files, boundary);
    const headers = { 'content-type': `multipart/form-data; boundary=${boundary}` };
    const onSent = (sent: number): void => call.onProgress?.({ sent, total: body.size });
    return this.#create('/api/upload', { query: jobOptionsOf(call), headers, body, onSent }, call);
  }

  /** Rows of any shape, with options that name the fields to group by and to add up. */
  uploadRows(rows: object[], call: T.CreateOptions & Required<Pick<T.CreateOptions, 'options'>>): Promise<string>;
  uploadRows<Row extends T.SalesRow>(rows: Row[], call?: T.CreateOptions): Promise<string>;
  uploadRows(rows: object[], call: T.CreateOptions = {}): Promise<string> {
    return this.#createFromJson('/api/upload/json', { data: rows }, call);
  }

  /** Has the service fetch the file. */
  importUrl(url: string, call: T.CreateOptions = {}): Promise<string> {
    return this.#createFromJson('/api/upload/url', { url }, call);
  }

  /** Starts a job over the uploads of one or more jobs: other `totals`, or the matching `rows` themselves. */
  report(source: string | readonly string[], kind: Job['kind'], call: T.ReportOptions = {}): Promise<string> {
    const sources = typeof source === 'string' ? { sourceJobId: source } : { sourceJobIds: source };
    return this.#createFromJson('/api/reports/csv', { ...sources, kind, inherit: call.inherit }, call);
  }

  job(id: string, { signal }: T.CallOptions = {}): Promise<Job> {
    return this.#connection.json(`/api/status/${encodeURIComponent(id)}`, { signal });
  }

  /** The caller's jobs, newest first. */
  jobs({ signal, ids, ...query }: T.ListOptions = {}): Promise<JobList> {
    if (ids?.length === 0) return Promise.resolve({ jobs: [], nextCursor: null });
    return this.#connection.json('/api/jobs', { query: { ...query, ids: ids?.join(',') }, signal });
  }

  /** The caller's jobs and bytes, as quotas count them. */
  usage({ signal }: T.CallOptions = {}): Promise<Usage> {
    return this.#connection.json('/api/usage', { signal });
  }

  /** Yields the job now and at each change, and ends after its final state. Outlasts lost connections. */
  async *watch(id: string, { signal }: T.CallOptions = {}): AsyncGenerator<Job, void> {
    const streamed = this.#freeStreams > 0;
    if (streamed) this.#freeStreams--;
    try {
      let last: Job | undefined;
      for await (const job of streamed ? streamJob(this.#connection, id, signal) : this.#poll.follow(id, signal)) {
        if (job.status !== last?.status || job.progress !== last.progress) yield job;
        if (job.status !== 'pending' && job.status !== 'processing') return;
        last = job;
      }
    } finally {
      if (streamed) this.#freeStreams++;
    }
  }

  /** Resolves to the completed job. Throws `JobFailedError` if it fails or is cancelled. */
  async wait(id: string, { signal, onProgress }: T.WaitOptions = {}): Promise<Job> {
    let last!: Job;
    for await (last of this.watch(id, { signal })) onProgress?.(last);
    if (last.status !== 'completed') throw new JobFailedError(last);
    return last;
  }

  /** The job and one page of its totals. */
  analysis(id: string, { signal, ...query }: T.AnalysisOptions = {}): Promise<Analysis> {
    return this.#connection.json(analysisPath(id), { query, signal });
  }

  /** Every total, fetched a page at a time. Waits for the job if it has not ended. */
  async *totals(id: string, call: T.AnalysisOptions = {}): AsyncGenerator<DepartmentRow, void> {
    for (let offset = call.offset ?? 0; ; ) {
      const { data, page } = await this.analysis(id, { ...call, offset });
      if (data) {
        yield* data;
        offset += data.length;
        if (data.length === 0 || offset >= page.total) return;
      } else if ((await this.wait(id, call)).kind === 'rows') {
        throw new TypeError('A report of rows has no totals: download it instead');
      }
    }
  }

  /** One page of the totals by period, for a job with the `period` option. */
  trend(id: string, { signal, ...query }: T.TrendOptions = {}): Promise<Trend> {
    return this.#connection.json(`${analysisPath(id)}/trend`, { query, signal });
  }

  /** One page of the rows that were skipped, with line and reason. */
  rejects(id: string, { signal, ...query }: T.PageOptions = {}): Promise<Rejects> {
    return this.#connection.json(`${analysisPath(id)}/rejects`, { query, signal });
  }

  /** The first rows of the job's file, and the columns worth asking about. Also for a job that failed on its columns. */
  preview(id: string, { signal }: T.CallOptions = {}): Promise<Preview> {
    return this.#connection.json(`${analysisPath(id)}/preview`, { signal });
  }

  /** A completed job's CSV, as a response whose body is still unread. */
  download(id: string, { signal, ...query }: T.DownloadOptions = {}): Promise<Response> {
    const path = `/api/download/${encodeURIComponent(id)}`;
    return this.#connection.retrying(signal, () => this.#connection.send(path, { query, signal }));
  }

  /** Stops the job and keeps its record. */
  cancel(id: string, { signal }: T.CallOptions = {}): Promise<Job> {
    return this.#connection.json(`/api/jobs/${encodeURIComponent(id)}/cancel`, { method: 'POST', signal });
  }

  /** Stops the job and removes it, with its upload and results. */
  async delete(id: string, { signal }: T.CallOptions = {}): Promise<void> {
    let tries = 0;
    await this.#connection.retrying(signal, async () => {
      tries++;
      await this.#connection.json(analysisPath(id), { method: 'DELETE', signal, once: true }).catch((error) => {
        // An earlier try may have worked, with its reply lost.
        if (!(tries > 1 && error instanceof TallylineError && error.status === 404)) throw error;
      });
    });
  }

  /** A short-lived stand-in for the API key. A browser passes it as `apiKey`, to upload and read its own jobs. */
  createToken({ signal, ...limits }: T.TokenOptions = {}): Promise<Token> {
    const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(limits) };
    return this.#connection.json('/api/tokens', { ...request, signal });
  }

  #createFromJson(path: string, fields: object, call: T.CreateOptions): Promise<string> {
    const body = JSON.stringify({ ...fields, options: jobOptionsOf(call) });
    return this.#create(path, { body, headers: { 'content-type': 'application/json' } }, call);
  }

  async #create(path: string, request: Call, { signal, idempotencyKey }: T.CreateOptions): Promise<string> {
    const headers = { ...request.headers, 'idempotency-key': idempotencyKey ?? randomKey() };
    const reply = await this.#connection.json<{ jobId: string }>(path, { ...request, method: 'POST', headers, signal });
    return reply.jobId;
  }
}

const analysisPath = (id: string): string => `/api/analysis/${encodeURIComponent(id)}`;

/** `crypto.randomUUID` is missing on pages served over plain HTTP. */
const randomKey = (): string => crypto.getRandomValues(new Uint32Array(4)).join('-');
