import type { IncomingMessage } from 'node:http';

const SAMPLES = 8;

/**
 * Calls back once a client has sent nothing of its body for `timeoutMs`, and gives the function that stops watching.
 * It samples the socket's byte count, so it costs nothing per chunk and does not care who reads the body.
 */
export function watchIdleness(request: IncomingMessage, timeoutMs: number, onIdle: () => void): () => void {
  const { socket } = request;
  let seen = socket.bytesRead;
  // Count samples, not elapsed time, so that a stall of this process is not blamed on the client.
  let quietSamples = 0;
  const timer = setInterval(() => {
    if (request.complete) return clearInterval(timer);
    // Buffered bytes mean backpressure from the store, not an idle client.
    if (socket.bytesRead !== seen || request.readableLength > 0) {
      seen = socket.bytesRead;
      quietSamples = 0;
    } else if (++quietSamples === SAMPLES) {
      clearInterval(timer);
      onIdle();
    }
  }, timeoutMs / SAMPLES);
  return () => clearInterval(timer);
}
