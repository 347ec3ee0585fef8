import { makeReady } from './checkout.js';

// npm passes signals on, but nothing can pass on `kill -9`. When npm is gone, the service stops too.
const npm = process.ppid;
const watch = setInterval(() => {
  if (process.ppid === npm) return;
  clearInterval(watch);
  process.kill(process.pid, 'SIGTERM');
}, 100).unref();

makeReady();
process.argv.splice(2, 0, 'serve');
await import('../dist/tallyline.js');
