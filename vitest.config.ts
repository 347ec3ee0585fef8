import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['{packages,services}/*/src/**/*.test.{ts,tsx}', 'tests/**/*.test.ts'], testTimeout: 60_000 },
});
