import type { Plan } from '../plan/plan.ts';
import { isSeekable } from './text-bytes.ts';

/** Stands for the rows that begin at `start` or later, and before `end`. */
export interface ByteRange {
  start: number;
  end: number;
}

const isSplittable = (plan: Plan): boolean =>
  isSeekable(plan) || (plan.input.kind === 'text' && plan.input.records?.isSplittable === true);

/** One range for each `shardBytes`, or only one if the file cannot be split. The first is longer by `headStart`. */
export function split(plan: Plan, size: number, shardBytes: number, headStart = 0): ByteRange[] {
  const count = isSplittable(plan) ? Math.max(1, Math.ceil(size / shardBytes)) : 1;
  const share = Math.ceil((size - headStart) / count);
  const edge = (index: number): number => (index === 0 ? 0 : Math.min(size, headStart + index * share));
  return Array.from({ length: count }, (_, index) => ({ start: edge(index), end: edge(index + 1) }));
}
