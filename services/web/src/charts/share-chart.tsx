import type { ReactElement } from 'react';
import { Pie, PieChart, Tooltip } from 'recharts';
import { counted, formatExact, formatShare } from '../figures/format.ts';
import type { Overview } from '../service/overview.ts';
import { Card } from '../ui/card.tsx';
import { foldShares } from './fold.ts';
import { Legend, Readout } from './legend.tsx';
import { colourise, OTHER_COLOUR, SERIES } from './palette.ts';

const SIZE_PX = 176;

export function ShareChart({ overview, noun }: { overview: Overview; noun: string }): ReactElement {
  const { parts, losses } = foldShares(overview, SERIES);
  const whole = parts.reduce((total, part) => total + part.value, 0);
  const colourOf = colourise(
    overview,
    parts.flatMap((part) => (part.isOther ? [] : [part.name])),
  );
  const slices = parts.map((part) => ({ ...part, colour: part.isOther ? OTHER_COLOUR : colourOf(part.name) }));

  return (
    <Card title="Share of the total" className="share">
      {slices.length === 0 ? (
        <p className="nothing">No {noun} has a total above zero, so there are no shares to show.</p>
      ) : (
        <div className="share-body">
          <PieChart
            width={SIZE_PX}
            height={SIZE_PX}
            margin={{ top: 0, right: 0, bottom: 0, left: 0 }}
            aria-label="Ring chart of the shares listed beside it"
          >
            <Pie
              data={slices.map(({ value, colour }) => ({ value, fill: colour }))}
              dataKey="value"
              innerRadius="62%"
              outerRadius="100%"
              startAngle={90}
              endAngle={-270}
              stroke="var(--surface)"
              strokeWidth={slices.length > 1 && slices.every(({ value }) => value > whole / 100) ? 2 : 0}
              rootTabIndex={-1}
              isAnimationActive={false}
            />
            <Tooltip
              isAnimationActive={false}
              content={({ activeIndex }) => {
                const slice = slices[Number(activeIndex ?? -1)];
                return slice && <Readout items={[{ ...slice, figure: formatExact(slice.exact, overview.places) }]} />;
              }}
            />
          </PieChart>
          <Legend items={slices.map((slice) => ({ ...slice, figure: formatShare(slice.value / whole) }))} />
        </div>
      )}
      {slices.length > 0 && losses.count > 0 && (
        <p className="muted">
          Leaves out {counted(losses.count, noun)} below zero ({formatExact(losses.exact, overview.places)}).
          {!losses.allKnown && ' Any smaller losses are taken off Other.'}
        </p>
      )}
    </Card>
  );
}
