import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { noRedisAdvice } from '../../packages/cli/src/serve/redis/advice.ts';
import { composeService } from '../support/docker.ts';
import { exampleResult, resultOf, uploadExample } from '../support/example.ts';
import { runTallyline, scratchFolder, startServe } from '../support/index.ts';
import { describeWith, findOnPath } from '../support/needs.ts';

// Stands in for Docker: records each call, and runs a container's command on this machine, with the port and the
// volume that it was given.
const fakeDocker = (redis: string) => `#!/bin/sh
echo "$*" >>"$0.calls"
[ "$1" = image ] && exit 1
[ "$1" = run ] || exit 0
until [ "$1" = -c ]; do
  case $1 in --publish) port=\${2#*:} ;; --volume) data=\${2%:*} ;; esac
  shift
done
script=$2
shift 7
exec /bin/sh -c "$script" sh ${redis} "$data/password.conf" --dir "$data" --bind 127.0.0.1 --port "\${port%:*}" "$@"
`;

async function expectTheJobDone(PATH: string) {
  const serve = await startServe({ PATH });
  expect(await resultOf(serve.url, await uploadExample(serve.url))).toBe(exampleResult());
  expect(await serve.stop()).toBe(0);
}

describeWith(['redis-server'], 'serve, where redis-server is not on the PATH', () => {
  test('takes valkey-server', async () => {
    const PATH = scratchFolder();
    symlinkSync(findOnPath('redis-server'), join(PATH, 'valkey-server'));
    await expectTheJobDone(PATH);
  });

  test("runs Compose's image in Docker, on a loopback port", async () => {
    const PATH = scratchFolder();
    writeFileSync(join(PATH, 'docker'), fakeDocker(findOnPath('redis-server')), { mode: 0o755 });
    await expectTheJobDone(PATH);
    const calls = readFileSync(join(PATH, 'docker.calls'), 'utf8');
    expect(calls).toContain(`pull --quiet ${composeService('redis').image}`);
    expect(calls).toMatch(/^run --rm .* --publish 127\.0\.0\.1:\d+:6379 /m);
  });
});

test('serve says once what it tried and what to install, where no Redis is to be had', async () => {
  const PATH = scratchFolder();
  for (const name of ['apt-get', 'dpkg', 'docker']) {
    writeFileSync(join(PATH, name), `#!/bin/sh\necho "${name} is offline" >&2; exit 1`, { mode: 0o755 });
  }
  const { code, stderr } = await runTallyline(['serve'], { env: { PATH, PORT: '0', XDG_CACHE_HOME: scratchFolder() } });
  const faults = ['Fetching its package failed: apt-get is offline', 'Docker failed: docker is offline'];
  expect([code, stderr]).toEqual([1, `Tallyline cannot start. ${noRedisAdvice(faults)}\n`]);
});

test.each([
  ['darwin', 'brew install redis'],
  ['ID=linuxmint ID_LIKE="ubuntu debian"', 'sudo apt-get install redis-server'],
  ['ID="rocky" ID_LIKE="rhel centos fedora"', 'sudo dnf install valkey'],
  ['ID=alpine', 'sudo apk add redis'],
  ['win32', 'wsl --install'],
  ['aix', 'Install redis-server or valkey-server'],
])('the advice for %s is "%s"', (system, advice) => {
  expect(noRedisAdvice([], system)).toContain(advice);
});
