// node build-wasm.js ENTRY PAGES, in a package's folder. Compiles AssemblyScript to WebAssembly that starts with so many
// pages of memory, and wraps it as generated/wasm.ts, so that bundles need no file beside them.
import { mkdir, writeFile } from 'node:fs/promises';
import asc from 'assemblyscript/asc';

const [entry, pages] = process.argv.slice(2);

let binary;
const { error, stderr } = await asc.main(
  [
    ...[entry, '--outFile', 'module.wasm'],
    ...['--enable', 'simd', '--runtime', 'stub', '--use', 'abort=', '--initialMemory', pages],
    ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--noAssert'],
    // The module is only ever 32-bit, and passes no vector to its host.
    ...['--disableWarning', '201', '--disableWarning', '112'],
  ],
  {
    writeFile: (_, contents) => {
      binary = contents;
    },
  },
);
if (error) throw new Error(`${entry} did not compile:\n${stderr}`);

await mkdir('generated', { recursive: true });
await writeFile('generated/wasm.ts', `export const WASM: string = '${Buffer.from(binary).toString('base64')}';\n`);
