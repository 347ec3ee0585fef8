import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Tallyline } from '@tallyline/client';
import { transformSync } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { freePort, launch, type Serve, scratchFolder, startServe } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { ROOT } from '../support/processes.ts';
import { isolated, TALLYLINE } from '../support/service.ts';
import { startSite } from '../support/site.ts';

const GUIDE = readFileSync(join(ROOT, 'docs/integration.md'), 'utf8');
const SALES = join(ROOT, 'examples/sales.csv');
const WEBHOOK_SECRET = `whsec_${btoa('the signing key of the guide')}`;

const examples = (language: string) =>
  Array.from(GUIDE.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms')), ([, code]) => code);
const rowsOf = (csv: string) =>
  csv
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));

/** Each department's total in cents, from rows that begin with the name and end with an amount. */
function centsOf(rows: string[][]) {
  const cents = {};
  for (const row of rows) cents[row[0]] = (cents[row[0]] ?? 0) + Math.round(Number(row.at(-1)) * 100);
  return cents;
}
const printed = (stdout: string) => centsOf(Array.from(stdout.matchAll(/^(.+) (\S+)$/gm), (match) => match.slice(1)));

const sales = rowsOf(readFileSync(SALES, 'utf8'));
const expected = centsOf(sales);

describeWith(['redis', 'curl', 'jq', 'python3'], 'the integration guide', () => {
  let serve: Serve;
  beforeAll(async () => {
    const env = { API_KEYS: 'ann:ann-key', WEBHOOK_SECRETS: WEBHOOK_SECRET, OUTBOUND_ALLOW_HOSTS: '127.0.0.1' };
    serve = await startServe(env);
  }, 120_000);
  afterAll(() => serve?.stop());

  /** Runs an example in a folder like a reader's project, with the package installed. */
  async function run(program: string, name: string, code: string, more = {}) {
    const cwd = scratchFolder();
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(ROOT, join(cwd, 'node_modules/tallyline'));
    for (const library of ['standardwebhooks', 'tus-js-client']) {
      symlinkSync(join(ROOT, 'node_modules', library), join(cwd, 'node_modules', library));
    }
    copyFileSync(SALES, join(cwd, 'sales.csv'));
    writeFileSync(join(cwd, name), code);
    const env = isolated({ TALLYLINE_URL: serve.url, TALLYLINE_API_KEY: 'ann-key', ...more });
    const example = launch(program, [name], { cwd, env });
    expect(await example.exited, example.output).toBe(0);
    return { stdout: example.stdout, saved: (path) => rowsOf(readFileSync(join(cwd, path), 'utf8')) };
  }
  const [client, receiver, tus, ...unrun] = examples('ts');
  const runTypeScript = (code, env?) =>
    run(process.execPath, 'example.mjs', transformSync(code, { loader: 'ts' }).code, env);

  test('curl and the command', async () => {
    const site = await startSite((response) => response.end(readFileSync(SALES)));
    const setUp = `set -euo pipefail\ntallyline() { "${process.execPath}" "${TALLYLINE}" "$@"; }`;
    const script = [setUp, ...examples('sh')].join('\n');
    const { stdout, saved } = await run('bash', 'example.sh', script, { FILE_URL: `${site.url}/sales.csv` });
    expect(stdout.match(/^completed$/gm)).toHaveLength(4);
    expect(stdout.match(/^\{"department"/gm)).toHaveLength(3);
    for (const path of ['totals.csv', 'trend.csv', 'results/sales.totals.csv', 'results/sales.trend.csv']) {
      expect(centsOf(saved(path)), path).toEqual(expected);
    }
    const matching = sales.filter(([, date, region]) => /^2025-0[456]/.test(date) && /East|West/.test(region));
    expect(matching.length).toBeGreaterThan(0);
    expect(saved('rows.csv')).toEqual(matching);
  });

  test('Python', async () => {
    const { stdout } = await run('python3', 'example.py', examples('python').join('\n'));
    expect(printed(stdout)).toEqual(expected);
  });

  test('Python shows a refusal that comes while it is still sending a large file', async () => {
    const grow = "open('sales.csv', 'ab').truncate(200_000_000)";
    const running = run('python3', 'example.py', [grow, ...examples('python')].join('\n'), {
      TALLYLINE_API_KEY: 'wrong',
    });
    await expect(running).rejects.toThrow(/^UNAUTHORIZED: The API key/);
  });

  test('tallyline/client', async () => {
    const { stdout, saved } = await runTypeScript(client);
    expect([printed(stdout), centsOf(saved('totals.csv'))]).toEqual([expected, expected]);
    expect(unrun).toEqual([]);
  });

  test('the webhook receiver', async () => {
    const env = { WEBHOOK_SECRET, CALLBACK_URL: `http://127.0.0.1:${await freePort()}/hook` };
    expect((await runTypeScript(receiver, env)).stdout).toBe('completed 19.99\n');
  });

  test('tus-js-client', async () => {
    const { stdout } = await runTypeScript(tus);
    const job = await new Tallyline({ url: serve.url, apiKey: 'ann-key' }).wait(stdout.trim());
    expect(job).toMatchObject({ title: 'sales.csv', metrics: { rowsCounted: sales.length } });
  });
});
