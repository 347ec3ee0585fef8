import { type Body, chunksOf } from './body.ts';
import { networkError } from './errors.ts';
import { abortable } from './retry.ts';

export interface Exchange {
  method: string;
  headers: Record<string, string>;
  body?: Body | string;
  signal?: AbortSignal;
  onSent?: (bytes: number) => void;
}

/** One request, whatever its status. Throws the signal's reason, the body's own error, or a `NETWORK` error. */
export async function exchange(url: string, request: Exchange): Promise<Response> {
  const { body, method, headers, signal } = request;
  if (body instanceof Blob && typeof XMLHttpRequest !== 'undefined') return sendBlob(url, request, body);
  if (body !== undefined && typeof body !== 'string') return sendStream(url, request, body);
  // Built apart, so that a header that cannot be sent is not mistaken for a network fault.
  const prepared = new Request(url, { method, headers, body });
  return overNetwork(url, signal, fetch(prepared, { signal }));
}

export async function overNetwork<T>(url: string, signal: AbortSignal | undefined, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    signal?.throwIfAborted();
    throw networkError(url, error);
  }
}

/** In browsers only XMLHttpRequest reports an upload's progress. */
function sendBlob(url: string, { method, headers, signal, onSent }: Exchange, blob: Blob): Promise<Response> {
  return abortable(signal, (resolve, reject) => {
    const xhr = new XMLHttpRequest();
    xhr.open(method, url);
    for (const [name, value] of Object.entries(headers)) xhr.setRequestHeader(name, value);
    xhr.upload.onprogress = (event) => onSent?.(event.loaded);
    xhr.onerror = () => reject(networkError(url, undefined));
    xhr.onload = () => {
      const lines = xhr.getAllResponseHeaders().matchAll(/^([^:\r\n]+): (.*)$/gm);
      const replyHeaders = Array.from(lines, ([, name = '', value = '']): [string, string] => [name, value]);
      resolve(new Response(xhr.response || null, { status: xhr.status, headers: replyHeaders }));
    };
    xhr.send(blob);
    return () => xhr.abort();
  });
}

async function sendStream(url: string, { method, headers, signal, onSent }: Exchange, body: Body): Promise<Response> {
  const sized = typeof body !== 'function';
  const chunks = chunksOf(sized ? body.stream() : body());
  let sent = 0;
  let readError: unknown;
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const next = await chunks.next().catch((error: unknown) => {
        readError = error;
        throw error;
      });
      if (next.done) return controller.close();
      // A Node stream with an encoding yields strings, which fetch would wait on for ever.
      const chunk = typeof next.value === 'string' ? new TextEncoder().encode(next.value) : next.value;
      controller.enqueue(chunk);
      sent += chunk.length;
      onSent?.(sent);
    },
  });
  const init = {
    method,
    headers: new Headers(sized ? { ...headers, 'content-length': String(body.size) } : headers),
    body: stream,
    signal,
    duplex: 'half',
    // Without these two, Node's fetch keeps the whole body in memory in case it has to send it again.
    redirect: 'error',
    window: null,
  } as const;
  try {
    return await overNetwork(url, signal, fetch(url, init));
  } catch (error) {
    throw readError ?? error;
  } finally {
    // A refusal can come before the last byte has gone, and the file must not stay open.
    chunks.return().catch(() => {});
  }
}
