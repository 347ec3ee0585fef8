// Bundles the workspaces and their libraries into dist/. Only the root package's dependencies stay outside: those
// that need files of their own at run time.
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { writeLicenses } from './bundle/licenses.js';
import { writeTypes } from './bundle/types.js';

process.chdir(join(import.meta.dirname, '..'));
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

const threads = manifest.workspaces
  .map((pattern) => pattern.replace('/*', ''))
  .flatMap((group) => readdirSync(group).map((name) => join(group, name, 'src')))
  .filter((source) => existsSync(source))
  .flatMap((source) => readdirSync(source, { recursive: true }).map((file) => join(source, file)))
  .filter((file) => file.endsWith('.thread.ts'))
  .map((file) => ({ in: file, out: basename(file, '.ts') }));

const shared = {
  bundle: true,
  format: 'esm',
  outdir: 'dist',
  metafile: true,
  // Names stay, so that a stack trace can be read.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  legalComments: 'none',
  logLevel: 'warning',
};

const node = {
  ...shared,
  platform: 'node',
  target: 'node20.19',
  // TypeBox is a dependency for the client's types alone. Unbundled, its many files would slow every start.
  external: Object.keys(manifest.dependencies).filter((name) => name !== 'typebox'),
  // Read only when a stack is logged: see packages/runtime/src/source-maps.ts.
  sourcemap: true,
  sourcesContent: false,
  loader: { '.wasm': 'binary' },
  // Each dynamic import becomes a file of its own. All lie side by side, so `import.meta.url` means dist/ in any.
  splitting: true,
  chunkNames: '[name]-[hash]',
  banner: {
    js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
  },
};

const libraries = { client: 'packages/client/src/index.ts', csv: 'packages/csv/src/library.ts' };

rmSync('dist', { recursive: true, force: true });
// esbuild has printed its errors by the time that it rejects.
const results = await Promise.all([
  build({ ...node, entryPoints: [{ in: 'packages/cli/src/main.ts', out: 'tallyline' }, ...threads] }),
  build({ ...shared, platform: 'neutral', target: 'es2022', entryPoints: libraries }),
]).catch(() => process.exit(1));

chmodSync('dist/tallyline.js', 0o755);
if (existsSync('services/web/dist')) cpSync('services/web/dist', 'dist/web', { recursive: true });
writeLicenses(results.flatMap(({ metafile }) => Object.keys(metafile.inputs)));
writeTypes();
