import type { JobOptions } from '@tallyline/contracts';
import type { CreateOptions } from './types.ts';

/** What any of the client's calls takes. One object may be passed to several. */
const OF_A_CALL = ['options', 'signal', 'idempotencyKey', 'onProgress', 'resumable'];

/** One that is not listed here gets the warning below, so the list need not keep up with the API. */
const OF_A_JOB: string[] = [
  ...(['groupBy', 'sum', 'date', 'keys', 'measures', 'from', 'to', 'filters', 'exclude', 'negate', 'period'] as const),
  ...(['delimiter', 'quote', 'charset', 'sheet', 'table', 'header', 'headers', 'decimal', 'dateOrder', 'bom'] as const),
  ...(['normalize', 'blankNames', 'summaryRows', 'maxSkipped', 'strict', 'guess'] as const),
  ...(['title', 'metadata', 'priority', 'timeoutMs', 'callbackUrl'] as const),
] satisfies (keyof JobOptions)[];

/**
 * A call's job options. The types put them under `options`, but plain JavaScript is not told so, and a `from` that was
 * ignored would give a wrong total. So one beside `options` counts too, and anything unknown there gets a warning.
 */
export function jobOptionsOf(call: CreateOptions): JobOptions {
  const others = Object.entries(call).filter(([name, value]) => value !== undefined && !OF_A_CALL.includes(name));
  for (const [name] of others.filter(([name]) => !OF_A_JOB.includes(name))) {
    console.warn(`tallyline: "${name}" was ignored. A job's options go under "options".`);
  }
  return { ...Object.fromEntries(others.filter(([name]) => OF_A_JOB.includes(name))), ...call.options };
}
