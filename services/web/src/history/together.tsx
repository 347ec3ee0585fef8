import { Layers, Sigma } from 'lucide-react';
import type { ReactElement } from 'react';
import { service } from '../service/connection.ts';
import { knownJobs } from '../service/jobs.ts';
import { startingOptions, useLaunch } from '../service/launch.ts';
import { Button } from '../ui/button.tsx';
import { Problem } from '../ui/problem.tsx';

function bytesOf(ids: readonly string[]): number {
  const sizes = new Map(knownJobs().map(({ id, metrics }) => [id, metrics?.bytes]));
  return ids.reduce((total, id) => total + (sizes.get(id) ?? Number.POSITIVE_INFINITY), 0);
}

interface Props {
  /** A job of each file. Each file is read as that job read it. */
  ids: string[];
  disabled?: boolean;
  onStarted?: () => void;
}

/** One result over several stored files. */
export function Together({ ids, disabled, onStarted }: Props): ReactElement {
  const launch = useLaunch((keys?: string[]) =>
    service().report(ids, 'totals', { options: { ...startingOptions(bytesOf(ids)), keys } }),
  );
  const isOff = disabled || ids.length < 2 || launch.isPending;
  const start = (keys?: string[]): void => launch.mutate(keys, { onSuccess: onStarted });
  return (
    <>
      <div className="together row">
        <Button icon={Sigma} look="primary" disabled={isOff} onClick={() => start()}>
          One total
        </Button>
        <Button icon={Layers} disabled={isOff} onClick={() => start(['#file'])}>
          By file
        </Button>
      </div>
      <Problem error={launch.error} />
    </>
  );
}
