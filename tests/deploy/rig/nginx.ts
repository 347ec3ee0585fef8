import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launch, scratchFolder } from '../../support/index.ts';
import { read } from './files.ts';

function relocate(file, folder, replacements) {
  const text = read(`deploy/nginx/${file}`);
  const originals = Object.keys(replacements);
  const missing = originals.find((original) => !text.includes(original));
  if (missing) throw new Error(`${file} no longer holds "${missing}"`);
  // In one pass, so that nothing is replaced within a replacement.
  const relocated = text.replace(new RegExp(originals.join('|'), 'g'), (original) => replacements[original]);
  writeFileSync(join(folder, file), relocated);
}

/** Real nginx on the gateway's own files. Only ports, paths, the DNS server and the bucket's name are replaced. */
export async function startNginx({ port, dns, servicePort, bucket }) {
  const folder = scratchFolder();
  // Started by root, its workers run as nobody.
  chmodSync(folder, 0o755);
  const log = join(folder, 'access.log');
  relocate('nginx.conf', folder, { '/tmp/': `${folder}/` });
  relocate('gateway.conf', folder, {
    '127.0.0.11': dns,
    'listen 8080': `listen 127.0.0.1:${port}`,
    ':4000': `:${servicePort}`,
    ':8333': `:${new URL(bucket.endpoint).port}`,
    '/tallyline/': `/${bucket.name}/`,
    '/dev/stdout': log,
  });

  const nginx = launch('nginx', ['-e', 'stderr', '-c', join(folder, 'nginx.conf'), '-g', 'daemon off;'], {
    detached: true,
  });
  await nginx.ready('nginx to answer', () => fetch(`http://127.0.0.1:${port}/metrics`));
  return { log: () => readFileSync(log, 'utf8'), stop: () => nginx.kill() };
}
