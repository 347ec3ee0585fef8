import type { Watch } from '@tallyline/engine';
import type { Manifest } from '@tallyline/jobs';
import { bytesOf } from '@tallyline/jobs/output';
import type { TaskContext } from './context.ts';

/** Each pass over the file has an equal share of the progress: importing it, totalling it, and copying out its rows. */
export const pointsPerPass = ({ origin, kind }: Manifest): number => 100 / (origin || kind === 'rows' ? 2 : 1);

/** Each report costs a message between threads and a call to Redis, and no one can follow them faster than this. */
const REPORT_EVERY = { ms: 100, points: 5 };

/** Throttles reports to one for each whole point gained, and to one for several while they come quickly. */
export function meter(report: (points: number) => void): (points: number) => void {
  let [reported, reportedAt] = [0, -Infinity];
  return (points) => {
    if (points < reported + 1) return;
    const now = performance.now();
    if (points < reported + REPORT_EVERY.points && now < reportedAt + REPORT_EVERY.ms) return;
    [reported, reportedAt] = [points, now];
    report(points);
  };
}

export const pointsOf = ({ manifest, upload }: TaskContext, bytes: number): number =>
  (pointsPerPass(manifest) * bytes) / bytesOf(upload);

/** The engine's callbacks for one pass over the file. Without a `part`, the pass can be stopped but reports nothing. */
export function watchOf(context: TaskContext, part?: string): Watch {
  const reportPoints = meter((points) => part && context.report(part, points));
  return {
    signal: context.signal,
    onRelease: context.collectGarbage,
    onProgress(bytes) {
      context.throwIfStopped();
      if (bytes < bytesOf(context.upload)) reportPoints(pointsOf(context, bytes));
    },
  };
}
