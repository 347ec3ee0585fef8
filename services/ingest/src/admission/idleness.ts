import type { IncomingMessage } from 'node:http';

/**
 * Calls back once a client has sent nothing of its body for `timeoutMs`, and gives the function that stops watching.
 * It samples the socket's byte count, so it costs nothing per chunk and does not care who reads the body.
 */
export function watchIdleness(request: IncomingMessage, timeoutMs: number, onIdle: () => void): () => void {
  const { socket } = request;
  let seen = socket.bytesRead;
  let activeAt = performance.now();
  const timer = setInterval(() => {
    if (request.complete) return clearInterval(timer);
    // Bytes that wait to be read mean that the store is holding the client back, which is not the client's fault.
    if (socket.bytesRead !== seen || request.readableLength > 0) {
      seen = socket.bytesRead;
      activeAt = performance.now();
    } else if (performance.now() - activeAt >= timeoutMs) {
      clearInterval(timer);
      onIdle();
    }
  }, timeoutMs / 8);
  return () => clearInterval(timer);
}
