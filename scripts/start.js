import { readFileSync } from 'node:fs';
import { makeReady } from './checkout.js';

/** The process ids from here up to npm. On Debian and Ubuntu, the shell that runs this script stays in between. */
function lineToNpm() {
  try {
    const [, name, parent] = /\((.*)\) . (\d+)/.exec(readFileSync(`/proc/${process.ppid}/stat`, 'utf8'));
    if (/^(da)?sh$/.test(name) && process.env.npm_lifecycle_event === 'start') return `${process.ppid} ${parent}`;
  } catch {
    // Only Linux has /proc.
  }
  return `${process.ppid}`;
}

// A signal to npm may not get past that shell, and nothing can pass on `kill -9`. So stop once either of them is gone.
const line = lineToNpm();
const watch = setInterval(() => {
  if (lineToNpm() === line) return;
  clearInterval(watch);
  process.kill(process.pid, 'SIGTERM');
}, 100).unref();

makeReady();
process.argv.splice(2, 0, 'serve');
await import('../dist/tallyline.js');
