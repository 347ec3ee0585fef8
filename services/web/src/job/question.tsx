import type { Job } from '@tallyline/client';
import type { Choice } from '@tallyline/contracts';
import { CircleHelp } from 'lucide-react';
import type { ReactElement } from 'react';
import { useRerun } from '../service/launch.ts';
import { describeFailure } from '../text/doubts.ts';
import { describeValue } from '../text/wording.ts';
import { Button } from '../ui/button.tsx';
import { Problem } from '../ui/problem.tsx';
import { State } from '../ui/state.tsx';
import { buildMeasure } from '../view/measures.ts';
import { withColumns, withOption } from '../view/view.ts';

export const QUESTIONS: Record<string, string> = {
  groupBy: 'Which column holds the departments?',
  sum: 'Which column holds the sales?',
  date: 'Which column holds the dates?',
  decimal: 'How are the numbers written?',
  dateOrder: 'How are the dates written?',
  sheet: 'Which sheet holds the sales?',
  table: 'Which table holds the sales?',
};

interface Props {
  job: Job;
  choice: Choice;
  onAdjust: () => void;
}

/** The service would not guess. One click answers it, and the stored upload is read again. */
export function Question({ job, choice: { option, candidates }, onAdjust }: Props): ReactElement {
  const rerun = useRerun(job);
  return (
    <State icon={CircleHelp} tone="warning" title={QUESTIONS[option] as string}>
      <p>{describeFailure(job)}</p>
      <fieldset className="row" aria-label="Answers" disabled={rerun.isPending}>
        {candidates.map((candidate) => (
          <Button
            key={candidate}
            look={candidates.length <= 4 ? 'primary' : undefined}
            onClick={() => rerun.mutate({ options: withOption(job.options, option, candidate) })}
          >
            {describeValue(option, candidate)}
          </Button>
        ))}
        {option === 'sum' && (
          <Button onClick={() => rerun.mutate({ options: withColumns(job, { measures: [buildMeasure('count')] }) })}>
            Just count the rows
          </Button>
        )}
      </fieldset>
      <Problem error={rerun.error} />
      <p className="muted">
        There is no need to upload it again.{' '}
        <button type="button" className="link" onClick={onAdjust}>
          See all settings
        </button>
      </p>
    </State>
  );
}
