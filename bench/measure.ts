import { readFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import type { Service } from '../tests/support/index.ts';

/** `BENCH_SCALE=0.1` makes every file a tenth as long, to try the benchmark out. */
export const SCALE = Number(process.env.BENCH_SCALE ?? 1);
export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);

/** `BENCH_ONLY=many,pivot` leaves out the other rows of the sections that compare files. */
export const isChosen = (name: string): boolean => process.env.BENCH_ONLY?.split(',').includes(name) ?? true;

export const MACHINE = `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}`;

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))] as number;
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median of each contender. They take turns, so that a slow spell of the machine falls on all alike. */
export async function race<Name extends string>(
  contenders: Record<Name, () => Promise<number>>,
  rounds = ROUNDS,
): Promise<Record<Name, number>> {
  const runs = Object.entries<() => Promise<number>>(contenders).map(([name, run]) => ({
    name,
    run,
    figures: [] as number[],
  }));
  for (let round = 0; round < rounds; round++) {
    for (const { run, figures } of runs) figures.push(await run());
  }
  return Object.fromEntries(runs.map(({ name, figures }) => [name, median(figures)])) as Record<Name, number>;
}

/** User and system time, in milliseconds. Linux counts them in hundredths of a second. */
export function cpuTime(service: Service): number {
  const fields = readFileSync(`/proc/${service.process.child.pid}/stat`, 'utf8').split(') ')[1]?.split(' ') ?? [];
  return 10 * (Number(fields[11]) + Number(fields[12]));
}
