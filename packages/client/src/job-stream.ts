import type { Job } from '@tallyline/contracts';
import { createParser } from 'eventsource-parser';
import { chunksOf } from './body.ts';
import type { Connection } from './connection.ts';
import { foreignReply, networkError } from './errors.ts';
import { overNetwork } from './transport.ts';

/** A job's server-sent events, reconnecting for as long as the caller reads. `EventSource` cannot send a key. */
export async function* streamJob(connection: Connection, id: string, signal?: AbortSignal): AsyncGenerator<Job> {
  const path = `/api/status/${encodeURIComponent(id)}`;
  const backoff = connection.backoff(signal);
  for (;;) {
    try {
      const response = await connection.send(path, { headers: { accept: 'text/event-stream' }, signal });
      if (!response.headers.get('content-type')?.includes('text/event-stream')) throw foreignReply(response);
      for await (const data of events(response, signal)) {
        backoff.reset();
        yield JSON.parse(data);
      }
      throw networkError(response.url, new Error('the stream closed before the job ended'));
    } catch (error) {
      await backoff.after(error);
    }
  }
}

async function* events({ body, url }: Response, signal?: AbortSignal): AsyncGenerator<string> {
  if (!body) return;
  const parsed: string[] = [];
  const parser = createParser({ onEvent: ({ event, data }) => event === undefined && parsed.push(data) });
  const decoder = new TextDecoder();
  const chunks = chunksOf(body);
  try {
    for (;;) {
      const next = await overNetwork(url, signal, chunks.next());
      if (next.done) return;
      parser.feed(decoder.decode(next.value, { stream: true }));
      yield* parsed.splice(0);
    }
  } finally {
    await chunks.return();
  }
}
