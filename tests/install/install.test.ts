import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { EXAMPLE, exampleResult, resultOf, uploadExample } from '../support/example.ts';
import { ROOT, scratchFolder } from '../support/index.ts';
import { describeWith, has } from '../support/needs.ts';
import { pathWithout } from '../support/path.ts';
import { bareCheckout, INSTALL_TIMEOUT_MS, shell, succeed, welcomed } from './checkout.ts';

vi.setConfig({ testTimeout: INSTALL_TIMEOUT_MS });

const CONSUMER = `
import { type Job, Tallyline } from 'tallyline/client';
import { parse } from 'tallyline/csv';

export const job: Promise<Job> = new Tallyline({ url: 'http://127.0.0.1:4000' }).job('id');
// @ts-expect-error: it would pass if the types had decayed to any
export const status: Job['status'] = 'no such status';
// @ts-expect-error: likewise
parse(42);
`;

async function expectAWorkingInstall(spec: string) {
  const project = scratchFolder();
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  const install = await succeed(`npm install "${spec}"`, project);
  expect(install.output).not.toContain('EBADENGINE');

  expect((await succeed(`npx --no tallyline sum "${EXAMPLE}"`, project)).stdout).toBe(exampleResult());

  const serve = shell('exec node_modules/.bin/tallyline serve', project, { PORT: '0' });
  const { url, script } = await welcomed(serve);
  expect((await succeed(script, project)).stdout).toContain(exampleResult());
  for (const page of ['/', '/docs']) expect(await (await fetch(url + page)).text()).toMatch(/<!doctype html/i);
  expect(await serve.kill('SIGINT')).toBe(0);
  return project;
}

describeWith(['local-redis', 'curl', 'git'], 'a bare checkout', () => {
  let checkout: string;
  beforeAll(async () => {
    checkout = bareCheckout();
    const git = 'git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false';
    await succeed(`git init -q && git add . && ${git} commit -qm test`, checkout);
  });

  test('runs by npm start alone, with no Redis installed where apt can fetch one, and again without rebuilding', async () => {
    const fresh = has('apt-get') && { PATH: pathWithout(/^(redis|valkey|docker)/), XDG_CACHE_HOME: scratchFolder() };
    const start = () => shell('exec npm start', checkout, { PORT: '0', ...fresh });

    const first = start();
    const { url, script } = await welcomed(first);
    expect(first.output).not.toContain('EBADENGINE');
    expect(first.output.includes('No Redis is installed')).toBe(Boolean(fresh));
    expect(script).toContain('file=@examples/sales.csv');
    expect((await succeed(script, checkout)).stdout).toContain(exampleResult());
    const id = await uploadExample(url);
    await first.kill('SIGINT');
    expect(existsSync(join(checkout, '.tallyline/redis/redis.sock'))).toBe(false);

    const second = start();
    expect(await resultOf((await welcomed(second)).url, id)).toBe(exampleResult());
    expect(second.output).not.toMatch(/Installing|Building|Fetching/);
    // npm alone, which cannot pass this signal on. Its output closes only when the service has ended too.
    second.child.kill('SIGKILL');
    await second.exited;
    expect((await succeed('git status --porcelain', checkout)).stdout).toBe('');
  });

  test('packs into a package that serves, sums, and offers its typed libraries', async () => {
    const out = scratchFolder();
    const [{ filename }] = JSON.parse((await succeed(`npm pack --json --pack-destination ${out}`, checkout)).stdout);
    const project = await expectAWorkingInstall(join(out, filename));

    writeFileSync(join(project, 'consumer.ts'), CONSUMER);
    await succeed(`"${ROOT}/node_modules/.bin/tsc" --noEmit --strict --module nodenext consumer.ts`, project);
    const imports = "const [a, b] = [await import('tallyline/client'), await import('tallyline/csv')]";
    const { stdout } = await succeed(
      `node --input-type=module -e "${imports}; console.log(typeof a.Tallyline, typeof b.parse)"`,
      project,
    );
    expect(stdout).toBe('function function\n');
  });

  // It installs and builds everything once more, so only `npm run test:install` runs it.
  if (process.env.npm_lifecycle_event !== 'test:install') return;
  test('installs from its git URL', async () => {
    const repository = join(scratchFolder(), 'tallyline.git');
    await succeed(`git clone -q --bare . ${repository}`, checkout);
    await expectAWorkingInstall(`git+file://${repository}`);
  });
});
