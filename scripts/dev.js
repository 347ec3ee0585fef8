// Runs `tallyline serve`, rebuilt and restarted at each change to its source, behind Vite, which hot-reloads the page.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join, relative } from 'node:path';
import { makeReady, ROOT, TURBO, TURBO_ENV } from './checkout.js';

const PAGE = join(ROOT, 'services/web');
const NOT_SERVER_SOURCE = /^services.web\b|\b(dist|generated|node_modules|testing)\b|\.test\.ts$/;
/** An editor or git may write several files in a row. */
const SETTLE_MS = 100;

makeReady();
const { createServer } = await import('vite');

const port = process.env.PORT || '4000';
const vite = await createServer({
  root: PAGE,
  clearScreen: false,
  server: {
    host: '127.0.0.1',
    port: Number(process.env.PAGE_PORT || 5173),
    proxy: { '/api': { target: `http://127.0.0.1:${port}` } },
  },
});

let server;
let timer;
let queue = Promise.resolve();

async function succeeds(command) {
  const [code] = await once(spawn(command, { cwd: ROOT, env: TURBO_ENV, shell: true, stdio: 'inherit' }), 'close');
  return code === 0;
}

function start() {
  const child = spawn(process.execPath, [join(ROOT, 'dist/tallyline.js'), 'serve'], { stdio: 'inherit' });
  server = { child, ended: once(child, 'close') };
}

async function stop() {
  server.child.kill();
  await server.ended;
}

async function restart() {
  console.log('Rebuilding...');
  await stop();
  const kernel = `${TURBO} run build --filter=@tallyline/cli... --output-logs=errors-only`;
  if (await succeeds(`${kernel} && node scripts/bundle.js`)) start();
  else console.error('The build failed. Waiting for the next change.');
}

vite.watcher.add([join(ROOT, 'packages'), join(ROOT, 'services')]).on('all', (_event, path) => {
  if (!path.endsWith('.ts') || NOT_SERVER_SOURCE.test(relative(ROOT, path))) return;
  clearTimeout(timer);
  timer = setTimeout(() => {
    queue = queue.then(restart);
  }, SETTLE_MS);
});
// Vite exits by itself on SIGTERM, and Ctrl-C reaches the server from the terminal.
process.on('exit', () => server?.child.kill());

start();
await vite.listen();
console.log(`The page, reloaded as you edit it, is at ${vite.resolvedUrls.local[0]}`);
