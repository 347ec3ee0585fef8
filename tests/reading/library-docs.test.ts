import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../support/index.ts';

const run = promisify(execFile);
const page = readFileSync(join(ROOT, 'docs/library.md'), 'utf8');
const examples = [...page.matchAll(/^```([jt]s)\n(.*?)^```/gms)].map(([, language, code]) => ({ language, code }));

/** A project that has this package installed. */
function project() {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/tallyline'));
  return folder;
}

test.each(examples)('example %# prints what its comments say', async ({ code }) => {
  const file = join(project(), 'example.mjs');
  writeFileSync(file, transformSync(code, { loader: 'ts' }).code);
  const { stdout } = await run(process.execPath, [file], { cwd: ROOT, env: {} });
  expect(stdout.trimEnd().split('\n')).toEqual(code.match(/(?<=^\/\/ ).*/gm));
});

test('the published types follow the options', async () => {
  const folder = project();
  const [typed] = examples.filter(({ language }) => language === 'ts');
  const misuse = `
    // @ts-expect-error
    (await parse.toArray('', { headers: ['x'] }))[0]?.y;
    // @ts-expect-error
    (await parse.toArray('', { columns: { units: Number } }))[0]?.units.trim();
    (await parse.toArray(''))[0]?.anything?.trim();`;
  writeFileSync(join(folder, 'example.mts'), typed.code + misuse);
  const flags = ['--strict', '--noEmit', '--module', 'nodenext', '--target', 'es2023'];
  const checked = await run(join(ROOT, 'node_modules/.bin/tsc'), [...flags, 'example.mts'], { cwd: folder }).catch(
    (error) => error,
  );
  expect(checked.stdout + checked.stderr).toBe('');
});
