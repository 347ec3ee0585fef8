import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, runTallyline, scratchFolder } from '../support/index.ts';

const page = readFileSync(join(ROOT, 'docs/reading-files.md'), 'utf8');
const pages = page + readFileSync(join(ROOT, 'docs/questions.md'), 'utf8');
const examples = [...pages.matchAll(/^```csv\n(.*?)^```\s+```console\n(.*?)^```/gms)].flatMap(([, file, session]) =>
  [...session.matchAll(/^\$ tallyline (.*)\n((?:[^$].*\n)*)/gm)].map(([, command, output]) => ({
    file,
    command,
    output,
  })),
);

test('every command on the pages is run here', () => {
  expect(examples).toHaveLength(pages.match(/^\$ /gm).length);
});

test.each(examples)('tallyline $command prints what the page shows', async ({ file, command, output }) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'sales.csv'), file);
  const { stdout, stderr } = await runTallyline(
    command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", '')),
    { cwd },
  );
  expect(stderr + stdout).toBe(output);
});

test('the page lists the warnings that the engine gives, and no others', () => {
  const folder = join(ROOT, 'packages/engine/src');
  const sources = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /(?<!\.test)\.ts$/.test(name),
  );
  const lines = sources.flatMap((name) => readFileSync(join(folder, name), 'utf8').match(/\bcode: .*/g) ?? []);
  const given = new Set(lines.flatMap((line) => line.match(/(?<=')[A-Z_]+(?=')/g) ?? []));
  const table = page.slice(page.indexOf('## Warnings'), page.indexOf('## Limits'));
  expect(new Set(table.match(/(?<=^\| `)[A-Z_]+/gm))).toEqual(given);
});
