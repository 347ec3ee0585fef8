// Preloaded into a processor: every thread after the one for small jobs never finishes starting.
const { threadId } = require('node:worker_threads');

if (threadId > 1) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
