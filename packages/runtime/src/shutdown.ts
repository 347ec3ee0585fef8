import type { Log } from './log.ts';

export interface Phase {
  name: string;
  run(): unknown;
}

interface Deadline {
  log: Log;
  /** For all the phases together. */
  timeoutMs: number;
}

/** A phase gets this long to release its resources, even if earlier phases have used up the deadline. */
const LAST_CHANCE_MS = 500;

/** Runs the phases in order, going on past one that fails or hangs. True if all of them ended well. */
export async function shutDown(phases: Phase[], { log, timeoutMs }: Deadline): Promise<boolean> {
  const deadline = performance.now() + timeoutMs;
  let clean = true;
  for (const phase of phases) {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise((_, reject) => {
      const left = Math.max(deadline - performance.now(), LAST_CHANCE_MS);
      timer = setTimeout(() => reject(new Error('It did not end within SHUTDOWN_TIMEOUT_MS')), left);
    });
    try {
      await Promise.race([late, (async () => phase.run())()]);
    } catch (err) {
      log.error({ err, phase: phase.name }, 'A phase of the shutdown failed');
      clean = false;
    }
    clearTimeout(timer);
  }
  return clean;
}

/** On SIGTERM, SIGINT or SIGHUP, runs the phases and exits: with 0 if all of them ended well. */
export function stopOnSignal(phases: Phase[], deadline: Deadline): void {
  let askedAt: number | undefined;
  const stop = async (signal: string): Promise<void> => {
    if (askedAt !== undefined) {
      // Under npm, one Ctrl-C arrives twice: from the terminal and from npm. Only a later one forces the exit.
      if (signal === 'SIGINT' && performance.now() - askedAt > 1000) process.exit(130);
      return;
    }
    askedAt = performance.now();
    deadline.log.info({ signal }, 'Stopping');
    process.exit((await shutDown(phases, deadline)) ? 0 : 1);
  };
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, stop);
}
