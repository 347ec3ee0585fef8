import { availableParallelism } from 'node:os';
import { defaultExclude, defineConfig } from 'vitest/config';

const UNIT_TESTS = '{packages,services}/*/src/**/*.test.{ts,tsx}';
const NOT_QUICK = [
  // These two would double the time.
  'packages/engine/src/{kernel,files/ranges}.test.ts',
  // It mocks a module, which needs the isolation that the quick run does without.
  '**/directory-store.test.ts',
];

export default defineConfig(({ mode }) => ({
  test: {
    include: [UNIT_TESTS, mode === 'quick' ? 'tests/architecture/*.test.ts' : 'tests/**/*.test.ts'],
    exclude: [...defaultExclude, ...(mode === 'quick' ? NOT_QUICK : [])],
    globalSetup: 'tests/support/whole-run.ts',
    setupFiles: 'tests/support/each-file.ts',
    reporters: ['default', './tests/support/left-out-reporter.ts'],
    // RUNS is how many random files each property test of the engine tries.
    env: { AWS_EC2_METADATA_DISABLED: 'true', ...(mode === 'quick' && { RUNS: '24' }) },
    // Loading the same modules again for each file would take longer than the quick tests do.
    isolate: mode !== 'quick',
    // A file may run a whole cluster, yet spends much of its time waiting.
    maxWorkers: Math.max(2, Math.floor(availableParallelism() / 2)),
    coverage: {
      include: ['{packages,services}/*/src/**/*.{ts,tsx}'],
      exclude: ['**/testing/**'],
      reporter: ['text-summary', 'html'],
    },
    testTimeout: 60_000,
    hookTimeout: 180_000,
  },
}));
