import { availableParallelism } from 'node:os';
import { defaultExclude, defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const IN_PROCESS = ['{packages,services}/*/src/**/*.test.{ts,tsx}', 'tests/architecture/*.test.ts'];
/** These start servers, which the quick run skips. */
const WITH_SERVERS = 'packages/{jobs,storage}/src/**/*.test.ts';
const NOT_QUICK = [
  // These two would double the time.
  'packages/engine/src/{kernel,files/ranges}.test.ts',
  // It mocks a module, which needs isolation.
  '**/directory-store.test.ts',
];

/** Vitest starts the largest files first. These are small but long, and would run on alone after all the rest. */
const LONG = /chaos\.test|install\.test|image\.test/;

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => Number(!LONG.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig(({ mode }) => {
  const isQuick = mode === 'quick';
  const shared = {
    setupFiles: 'tests/support/each-file.ts',
    // RUNS is how many random files each property test of the engine tries.
    env: { AWS_EC2_METADATA_DISABLED: 'true', ...(isQuick && { RUNS: '24', TEST_WITHOUT_SERVERS: 'true' }) },
    // A file may run a whole cluster, yet spends much of its time waiting.
    maxWorkers: Math.max(isQuick ? 2 : 3, Math.floor(availableParallelism() / 2)),
    testTimeout: 120_000,
    hookTimeout: 300_000,
  };
  // Loading the same modules again for each of these files would take longer than most of their tests do.
  const unit = {
    name: 'unit',
    include: IN_PROCESS,
    exclude: [...defaultExclude, ...(isQuick ? NOT_QUICK : [WITH_SERVERS])],
    isolate: false,
  };
  const system = {
    name: 'system',
    include: ['tests/**/*.test.ts', WITH_SERVERS],
    exclude: [...defaultExclude, 'tests/architecture/**'],
  };
  return {
    test: {
      projects: (isQuick ? [unit] : [unit, system]).map((project) => ({ test: { ...shared, ...project } })),
      sequence: { sequencer: LongestFirst },
      globalSetup: 'tests/support/whole-run.ts',
      reporters: ['default', './tests/support/left-out-reporter.ts'],
      coverage: {
        include: ['{packages,services}/*/src/**/*.{ts,tsx}'],
        exclude: ['**/testing/**'],
        reporter: ['text-summary', 'html'],
      },
    },
  };
});
