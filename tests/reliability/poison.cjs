// Preloaded into a processor. A thread that reads an upload which names a way to die, dies in that way.
const { isMainThread } = require('node:worker_threads');
const fs = require('node:fs/promises');

if (!isMainThread) {
  const { readFile } = fs;
  fs.readFile = async (...parameters) => {
    const body = await readFile(...parameters);
    if (!String(parameters[0]).endsWith('upload')) return body;
    if (body.includes('ends its thread')) process.exit(1);
    if (body.includes('ends its process')) process.kill(process.pid, 'SIGKILL');
    return body;
  };
  require('node:module').syncBuiltinESMExports();
}
