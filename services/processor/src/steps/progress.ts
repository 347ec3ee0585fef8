import type { Watch } from '@tallyline/engine';
import type { Manifest } from '@tallyline/jobs';
import type { Assignment } from './assignment.ts';

/** Each pass over the file has an equal share of the progress: importing it, totalling it, and copying out its rows. */
export const pointsPerPass = ({ origin, kind }: Manifest): number => 100 / (origin || kind === 'rows' ? 2 : 1);

/** Passes on each gain of a whole point, so a part makes at most 100 reports however long it is. */
export function meter(report: (points: number) => void): (points: number) => void {
  let reported = 0;
  return (points) => {
    if (points < reported + 1) return;
    reported = points;
    report(points);
  };
}

export const pointsOf = ({ manifest, upload }: Assignment, bytes: number): number =>
  (pointsPerPass(manifest) * bytes) / upload.size;

/** Without a part, the work can be stopped but adds nothing to the progress. */
export function watchOf(assignment: Assignment, part?: string): Watch {
  const advance = meter((points) => part && assignment.report(part, points));
  return {
    signal: assignment.signal,
    onRelease: assignment.reclaim,
    onProgress(bytes) {
      assignment.checkStop();
      if (bytes < assignment.upload.size) advance(pointsOf(assignment, bytes));
    },
  };
}
