import type { ReactElement } from 'react';
import { formatCount } from '../figures/format.ts';
import type { CompletedJob } from '../service/completed-job.ts';
import { describeValue, OPTION_WORDS } from '../text/wording.ts';
import { Card } from '../ui/card.tsx';

function Facts({ facts }: { facts: string[][] }): ReactElement {
  return (
    <dl className="facts">
      {facts.map(([name, value]) => (
        <div key={name}>
          <dt className="muted">{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Reading({ job: { detected, metrics } }: { job: CompletedJob }): ReactElement {
  const found = Object.entries(OPTION_WORDS).flatMap(([option, name]) => {
    const value = detected[option as keyof typeof OPTION_WORDS];
    if (value === null || value === undefined) return option === 'date' ? [[name, 'No date column']] : [];
    return [[name, describeValue(option, String(value))]];
  });
  const rows = [
    ['Rows counted', formatCount(metrics.rowsCounted)],
    ['Skipped as faulty', formatCount(metrics.rowsSkipped)],
    ['Left out by filters', formatCount(metrics.rowsFiltered)],
    ['Titles, blanks, totals', formatCount(metrics.rowsIgnored)],
  ];
  return (
    <Card title="How the file was read" className="reading">
      <Facts facts={found} />
      <Facts facts={rows} />
    </Card>
  );
}
