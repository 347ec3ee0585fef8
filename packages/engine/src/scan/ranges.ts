import type { Plan } from '../plan/plan.ts';
import { isSplittable } from './text-bytes.ts';

/** Stands for the rows that begin at `start` or later, and before `end`. */
export interface Range {
  start: number;
  end: number;
}

/** Ranges of equal size, none above `shardBytes`; only one if the file cannot be split. */
export function split(plan: Plan, size: number, shardBytes: number): Range[] {
  const count = isSplittable(plan) ? Math.max(1, Math.ceil(size / shardBytes)) : 1;
  const edge = (index: number): number => Math.min(size, index * Math.ceil(size / count));
  return Array.from({ length: count }, (_, index) => ({ start: edge(index), end: edge(index + 1) }));
}
