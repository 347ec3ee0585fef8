import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/processes.ts';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');

/** The rows of the table in docs/architecture.md whose header begins so, each as its first and last cell's items. */
function table(heading: string) {
  const block = read('docs/architecture.md')
    .split('\n\n')
    .find((text) => text.startsWith(`| ${heading} |`));
  const items = (cell: string) => cell.match(/[\w@/-]+/g) ?? [];
  const rows = block
    .split('\n')
    .slice(2)
    .map((line) => line.split('|').slice(1, -1));
  return rows.map((cells) => ({ names: items(cells[0]), allowed: items(cells.at(-1)) }));
}

const layers = table('Workspace').map(({ names, allowed }) => ({ folder: names[0], allowed }));
const confined = table('Library');

const importsOf = (source: string) =>
  [...source.matchAll(/(?:^(?:import|export)\b[^;']*?\bfrom |^import |\bimport\()'([^']+)'/gm)].map(
    (match) => match[1],
  );

/** Why `file` of the workspace in `folder` may not import `specifier`, if it may not. */
function objection(folder: string, file: string, specifier: string) {
  if (specifier.startsWith('node:')) return undefined;
  if (specifier.startsWith('.')) {
    const target = join(dirname(file), specifier);
    const isCode = /\.tsx?$/.test(target);
    return isCode && !target.startsWith(`${folder}/`) ? 'reaches into another workspace' : undefined;
  }
  const [name] = /^(@[^/]+\/)?[^/?]+/.exec(specifier);
  const { allowed } = layers.find((layer) => layer.folder === folder);
  if (name.startsWith('@tallyline/') && !allowed.includes(basename(name))) return 'goes the wrong way';
  const rule = confined.find(({ names }) =>
    names.some((one) => (one.endsWith('/') ? name.startsWith(one) : name === one)),
  );
  if (rule && !rule.allowed.includes(basename(folder))) return 'belongs in another workspace';
  const { dependencies, devDependencies } = JSON.parse(read(`${folder}/package.json`));
  return name in { ...dependencies, ...devDependencies } ? undefined : 'is not in its package.json';
}

test('the table has every workspace, and points one way', () => {
  const folders = ['packages', 'services'].flatMap((group) =>
    readdirSync(join(ROOT, group)).map((name) => `${group}/${name}`),
  );
  expect(layers.map(({ folder }) => folder).sort()).toEqual(folders.filter((folder) => !folder.includes('/.')).sort());
  for (const [index, { folder, allowed }] of layers.entries()) {
    const open = layers
      .slice(index + 1)
      .filter((below) => folder.startsWith('packages') || below.folder.startsWith('packages'));
    expect(
      open.map((below) => basename(below.folder)),
      folder,
    ).toEqual(expect.arrayContaining(allowed));
  }
});

/** Every import of a workspace's source, tests apart. */
const importsIn = (folder: string) =>
  readdirSync(join(ROOT, folder, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.tsx?$/.test(name) && !/\.test\.|(^|\/)testing\//.test(name))
    .map((name) => join(folder, 'src', name))
    .flatMap((file) => importsOf(read(file)).map((specifier) => ({ file, specifier })));

test.each(layers)('$folder imports only what it may', ({ folder }) => {
  const imports = importsIn(folder).map((one) => ({ ...one, fault: objection(folder, one.file, one.specifier) }));
  expect(imports.length).toBeGreaterThan(0);
  expect(imports.filter(({ fault }) => fault)).toEqual([]);
});

test.each([
  ['services/ingest', "import { status } from '@tallyline/status';", 'goes the wrong way'],
  ['packages/csv', "export type {\n  Plan,\n} from '@tallyline/engine';", 'goes the wrong way'],
  ['packages/engine', "const redis = await import('ioredis');", 'belongs in another workspace'],
  ['packages/jobs', "import '@aws-sdk/client-s3';", 'belongs in another workspace'],
  ['packages/csv', "import { scan } from '../../engine/src/scan.ts';", 'reaches into another workspace'],
  ['packages/csv', "import pino from 'pino';", 'is not in its package.json'],
])('the check would stop %s at %j', (folder, source, fault) => {
  expect(importsOf(source).map((specifier) => objection(folder, `${folder}/src/a.ts`, specifier))).toEqual([fault]);
});

/**
 * The circles among the entries of any one folder, where a subfolder stands for all the files in it. Every circle of
 * files shows as one of these, in the deepest folder that holds them all. Imports of types count too.
 */
function circlesIn(imports: { file: string; specifier: string }[]) {
  const edges = new Map<string, Set<string>>();
  for (const { file, specifier } of imports.filter((one) => one.specifier.startsWith('.'))) {
    const paths = [file, join(dirname(file), specifier)].map((path) => path.split('/'));
    const depth = paths[0].findIndex((name, at) => name !== paths[1][at]) + 1;
    const [from, to] = paths.map((path) => path.slice(0, depth).join('/'));
    edges.set(from, (edges.get(from) ?? new Set()).add(to));
  }
  const circles: string[] = [];
  const visited = new Set<string>();
  function visit(entry: string, trail: string[]) {
    if (trail.includes(entry)) circles.push([...trail.slice(trail.indexOf(entry)), entry].join(' → '));
    if (visited.has(entry)) return;
    visited.add(entry);
    for (const next of edges.get(entry) ?? []) visit(next, [...trail, entry]);
  }
  for (const entry of edges.keys()) visit(entry, []);
  return circles;
}

test.each(layers)('the files and folders inside $folder depend one way', ({ folder }) => {
  expect(circlesIn(importsIn(folder))).toEqual([]);
});

test.each([
  [['a/x.ts ../b/x.ts', 'b/y.ts ../a/y.ts'], ['a → b → a']],
  [['a/x.ts ./y.ts', 'a/y.ts ./z.ts', 'a/z.ts ./x.ts'], ['a/x.ts → a/y.ts → a/z.ts → a/x.ts']],
  [['main.ts ./a/x.ts', 'a/b/y.ts ../../main.ts'], ['main.ts → a → main.ts']],
  [['main.ts ./a/x.ts', 'main.ts ./b/x.ts', 'a/x.ts ../b/x.ts', 'b/x.ts ../types.ts'], []],
])('among the imports %j the check finds the circles %j', (imports, circles) => {
  const pairs = imports.map((text) => text.split(' '));
  expect(circlesIn(pairs.map(([file, specifier]) => ({ file, specifier })))).toEqual(circles);
});
