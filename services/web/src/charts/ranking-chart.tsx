import { type ReactElement, useState } from 'react';
import { Bar, BarChart, ReferenceLine, ResponsiveContainer, Tooltip, XAxis, YAxis } from 'recharts';
import { formatCompact, formatExact } from '../figures/format.ts';
import type { Overview } from '../job/overview.ts';
import { Card } from '../ui/card.tsx';
import { foldRanking, type Part } from './fold.ts';
import { Readout } from './legend.tsx';
import { OTHER_COLOUR } from './palette.ts';

const BARS = 10;
const CHARACTER_PX = 7.6;
/** How far Other may outgrow the longest bar before it is cut short. A long tail would flatten all the rest. */
const OTHER_REACH = 1.5;

function colourOf({ isOther, value }: Part): string {
  if (isOther) return OTHER_COLOUR;
  return value < 0 ? 'var(--series-negative)' : 'var(--series-0)';
}

function shorten(text: string, most: number): string {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}

export function RankingChart({ overview, noun }: { overview: Overview; noun: string }): ReactElement {
  const [width, setWidth] = useState(600);
  const parts = foldRanking(overview, BARS);
  const reach = OTHER_REACH * Math.max(...parts.map((part) => (part.isOther ? 0 : Math.abs(part.value))));
  const room = Math.floor((width * 0.36) / CHARACTER_PX);
  const figures = parts.map((part) => formatExact(part.exact, overview.places));
  const exactFits = figures.every((figure) => figure.length <= room);
  const bars = parts.map((part, index) => ({
    index,
    length: Math.max(-reach, Math.min(part.value, reach)),
    fill: colourOf(part),
    label: shorten(part.name, room),
    figure: (exactFits && figures[index]) || formatCompact(part.value),
  }));
  const lengths = bars.map((bar) => bar.length);

  const labels = (text: 'label' | 'figure'): ReactElement => {
    const axisWidth = Math.max(...bars.map((bar) => bar[text].length)) * CHARACTER_PX + 14;
    return (
      <YAxis
        {...(text === 'figure' && { yAxisId: text, orientation: 'right' })}
        type="category"
        dataKey="index"
        width={axisWidth}
        interval={0}
        axisLine={false}
        tickLine={false}
        tickSize={0}
        tickMargin={0}
        tick={({ x, y, index }) => (
          <text
            className="bar-label"
            x={Number(x) + (text === 'figure' ? axisWidth : -10)}
            y={y}
            dy="0.35em"
            textAnchor="end"
          >
            {bars[index]?.[text]}
          </text>
        )}
      />
    );
  };

  return (
    <Card title={`Total by ${noun}`} className="ranking">
      <div className="fluid">
        <ResponsiveContainer height={bars.length * (bars.length > 6 ? 31 : 40)} onResize={setWidth}>
          <BarChart
            data={bars}
            layout="vertical"
            margin={{ top: 0, right: 1, bottom: 0, left: 0 }}
            aria-label={`Bar chart of the total by ${noun}`}
          >
            <XAxis type="number" hide domain={[Math.min(0, ...lengths), Math.max(0, ...lengths)]} />
            {labels('label')}
            {labels('figure')}
            <Tooltip
              cursor={{ fill: 'var(--sunken)', stroke: 'none' }}
              isAnimationActive={false}
              content={({ activeIndex }) => {
                const index = Number(activeIndex ?? -1);
                const part = parts[index];
                return (
                  part && <Readout items={[{ name: part.name, colour: colourOf(part), figure: figures[index] }]} />
                );
              }}
            />
            <Bar dataKey="length" barSize={20} radius={[0, 4, 4, 0]} isAnimationActive={false} />
            <ReferenceLine x={0} stroke="var(--line-strong)" />
          </BarChart>
        </ResponsiveContainer>
      </div>
      {parts.some((part) => Math.abs(part.value) > reach) && (
        <p className="muted">The bar for Other is cut short, to keep the rest readable.</p>
      )}
    </Card>
  );
}
