import type { App } from './app.ts';

/**
 * Slots, streams and counters are all freed when a reply closes. Node never closes a reply that is still queued behind
 * another on its connection when that connection ends, so this does.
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
