// Compiles src/kernel/wasm to WebAssembly and wraps it as a module, so that bundles need no file beside them.
import { mkdir, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

let binary;
const { error, stderr } = await asc.main(
  [
    ...['src/kernel/wasm/index.ts', '--baseDir', here('.'), '--outFile', 'kernel.wasm'],
    ...['--enable', 'simd', '--runtime', 'stub', '--use', 'abort=', '--initialMemory', '128'],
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
if (error) throw new Error(`The kernel did not compile:\n${stderr}`);

await mkdir(here('generated'), { recursive: true });
await writeFile(
  here('generated/kernel.ts'),
  `export const KERNEL: string = '${Buffer.from(binary).toString('base64')}';\n`,
);
