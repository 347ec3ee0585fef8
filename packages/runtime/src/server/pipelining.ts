import type { App } from './app.ts';

/**
 * Upload slots, streams and counters are released on a reply's `close` event. With HTTP pipelining, Node never emits
 * it for a reply that is still queued behind another when the connection ends. This hook emits it.
 */
export function closeQueuedReplies(app: App): void {
  app.addHook('onRequest', ({ raw: { socket } }, { raw: reply }, done) => {
    if (!reply.socket) {
      const close = (): boolean => reply.emit('close');
      socket.setMaxListeners(0).once('close', close);
      reply.once('socket', () => socket.off('close', close));
    }
    done();
  });
}
