import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

export default defineConfig({
  // Relative addresses let the page live under any path of a gateway.
  base: './',
  plugins: [react()],
  // The content security policy allows no data: addresses.
  build: { assetsInlineLimit: 0, license: { fileName: 'licenses.md' } },
  server: { proxy: { '/api': 'http://127.0.0.1:4000' } },
});
