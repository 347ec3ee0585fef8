import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import react from '@vitejs/plugin-react';
import { defineConfig, type Plugin } from 'vite';

/** The status service sends `name.gz` in place of `name`, and so never compresses at run time. */
const precompress: Plugin = {
  name: 'precompress',
  writeBundle({ dir = '' }, bundle) {
    for (const name of Object.keys(bundle).filter((file) => /\.(js|css)$/.test(file))) {
      writeFileSync(join(dir, `${name}.gz`), gzipSync(readFileSync(join(dir, name)), { level: 9 }));
    }
  },
};

export default defineConfig({
  // Relative addresses let the page live under any path of a gateway.
  base: './',
  plugins: [react(), precompress],
  // The content security policy allows no data: addresses.
  build: { assetsInlineLimit: 0, license: { fileName: 'licenses.md' } },
  server: { proxy: { '/api': { target: 'http://127.0.0.1:4000', changeOrigin: false } } },
});
