import type { IncomingMessage } from 'node:http';
import type { App } from './app.ts';

/** A refused body up to this size is read and dropped, which is cheaper than a new connection. */
const DROPPED_BYTES = 256 * 1024;
const LINGER_MS = 2000;

/**
 * Left alone, Node reads a refused body to its end, or, told to close, resets the connection so soon that a client
 * that is still writing never sees the reply. So stop reading, end our half, and give the client time to notice.
 */
function hangUpGently({ socket }: IncomingMessage): void {
  socket.destroySoon = () => {
    socket.end();
    // Node has just asked for the rest of the body, to discard it. This must come after that takes effect.
    setImmediate(() => socket.pause());
    setTimeout(() => socket.destroy(), LINGER_MS).unref();
  };
}

/** Spares both sides the transfer of a body that has been refused. */
export function spareUnreadBodies(app: App): void {
  // A client that sends `Expect: 100-continue` is told to go on only once the onRequest hooks have let it in.
  const waiting = new WeakSet<IncomingMessage>();
  app.server.on('checkContinue', (request, response) => {
    waiting.add(request);
    app.server.emit('request', request, response);
  });
  app.addHook('preParsing', (request, reply, payload, done) => {
    if (waiting.has(request.raw)) reply.raw.writeContinue();
    done(null, payload);
  });

  app.addHook('onSend', ({ raw, headers, refusal }, reply, payload, done) => {
    const length = headers['transfer-encoding'] ? Number.POSITIVE_INFINITY : Number(headers['content-length'] ?? 0);
    if (!raw.complete && (length > DROPPED_BYTES || refusal === 'UPLOAD_IDLE')) {
      reply.header('connection', 'close');
      hangUpGently(raw);
    } else if (length > 0) {
      raw.resume();
    }
    done(null, payload);
  });
}
