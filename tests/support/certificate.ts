import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { scratchFolder } from './processes.ts';

/** The paths of a new self-signed certificate for 127.0.0.1, and of its key. Needs `openssl`. */
export function makeCertificate(): { cert: string; key: string } {
  const cwd = scratchFolder();
  const request =
    'req -x509 -newkey rsa:2048 -nodes -keyout tls.key -out tls.crt -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', request.split(' '), { cwd, stdio: 'pipe' });
  return { cert: join(cwd, 'tls.crt'), key: join(cwd, 'tls.key') };
}
