// Preloaded into a processor. A thread that decodes an inline upload which names a way to die, dies in that way.
const { isMainThread } = require('node:worker_threads');

if (!isMainThread) {
  const { from } = Buffer;
  Buffer.from = (...parameters) => {
    const body = from(...parameters);
    if (parameters[1] !== 'base64') return body;
    if (body.includes('ends its thread')) process.exit(1);
    if (body.includes('ends its process')) process.kill(process.pid, 'SIGKILL');
    return body;
  };
}
