import type { Watch } from '@tallyline/engine';
import type { Manifest } from '@tallyline/jobs';
import { bytesOf } from '@tallyline/jobs/output';
import type { TaskContext } from './context.ts';

/** Each pass over the file has an equal share of the progress: importing it, totalling it, and copying out its rows. */
export const pointsPerPass = ({ origin, kind }: Manifest): number => 100 / (origin || kind === 'rows' ? 2 : 1);

/** Throttles reports to one for each whole point gained, so a part makes at most 100 however long it runs. */
export function meter(report: (points: number) => void): (points: number) => void {
  let reported = 0;
  return (points) => {
    if (points < reported + 1) return;
    reported = points;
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
