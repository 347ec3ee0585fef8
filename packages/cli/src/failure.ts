import { JobError } from '@tallyline/contracts/errors';

/**
 * Reports why a command failed, and returns its exit code. A fault of the file, a flag, a setting or the disk gets one
 * line. Anything else is ours, and keeps its stack.
 */
export function fail(error: unknown, { json }: { json?: boolean }): number {
  if (!(error instanceof Error)) throw error;
  const code = 'code' in error ? String(error.code) : undefined;
  // Whoever reads the output, such as `head`, has seen enough.
  if (code === 'EPIPE') return 0;
  if (code === undefined && error.name !== 'SettingError') throw error;
  console.error(`error: ${error.message}${code && !error.message.startsWith(code) ? ` (${code})` : ''}`);
  const { choices = [], place = {} } = error instanceof JobError ? error : {};
  if (json) console.log(JSON.stringify({ error: error.message, errorCode: code, choices, ...place }));
  return 1;
}
