import type { Reporter, TestModule } from 'vitest/node';

/** Ends a run with what `describeWith` had to skip, so that a partial pass cannot be taken for a whole one. */
export default class LeftOutReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    const lines = modules
      .flatMap((module) => [...module.children.allTests('skipped')])
      .flatMap((test) => {
        const result = test.result();
        return result.state === 'skipped' && result.note ? [`  - ${test.fullName}\n      ${result.note}`] : [];
      });
    if (lines.length === 0) return;
    const rule = '!'.repeat(80);
    console.warn([rule, 'LEFT OUT: these suites did not run.', ...lines, rule].join('\n'));
  }
}
