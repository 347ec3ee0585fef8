import { randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import type { ErrorReply } from '@tallyline/contracts';

const CAUSES: Record<string, string> = {
  HPE_HEADER_OVERFLOW: 'The URL and headers are too long. Send long options, such as filters, as form fields.',
  ERR_HTTP_REQUEST_TIMEOUT: 'The headers did not arrive in time. Send the request again.',
};

/** Handles Node's `clientError`: answers a request that could not be parsed with the usual `ErrorReply`. */
export function refuseMalformed({ code }: { code: string }, socket: Socket): void {
  const error = CAUSES[code] ?? 'The request is not valid HTTP/1.1, or was cut short.';
  const body = JSON.stringify({ error, code: 'INVALID_REQUEST', requestId: randomUUID() } satisfies ErrorReply);
  // If an earlier reply on this socket has begun, the client would read these bytes as part of its body.
  const { _httpMessage: reply } = socket as { _httpMessage?: { headersSent: boolean } };
  if (socket.writable && !reply?.headersSent) {
    const headers = `Content-Type: application/json\r\nContent-Length: ${body.length}\r\nConnection: close`;
    socket.write(`HTTP/1.1 400 Bad Request\r\n${headers}\r\n\r\n${body}`);
  }
  socket.destroy();
}
