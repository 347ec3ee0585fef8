import { ZoomIn } from 'lucide-react';
import type { ReactElement } from 'react';

export interface Bar {
  label: string;
  figure: string;
  /** Its names under the first keys. Other has none. */
  names?: string[];
  segments: { value: number; colour: string; title?: string }[];
}

interface Props {
  bars: Bar[];
  onPick?: (names: string[]) => void;
}

/** How far Other may outgrow the longest bar before it is cut short. A long tail would flatten all the rest. */
const OTHER_REACH = 1.5;

const lengthOf = ({ segments }: Bar, sign: number): number =>
  segments.reduce((total, { value }) => total + Math.max(sign * value, 0), 0);

/** Horizontal bars in plain HTML, so that each is a real button and its figure is text. Losses run leftwards. */
export function Bars({ bars, onPick }: Props): ReactElement {
  const longest = (some: Bar[], sign: number): number => Math.max(0, ...some.map((bar) => lengthOf(bar, sign)));
  const named = bars.filter(({ names }) => names);
  const reach = OTHER_REACH * Math.max(longest(named, 1), longest(named, -1));
  const [losses, gains] = [Math.min(longest(bars, -1), reach), Math.min(longest(bars, 1), reach)];

  const side = (bar: Bar, sign: number, room: number): ReactElement => (
    <span className={sign < 0 ? 'losses' : 'gains'} style={{ flexGrow: (100 * room) / (losses + gains || 1) }}>
      {bar.segments.map(
        ({ value, colour, title }) =>
          sign * value > 0 && (
            <span
              key={colour}
              title={title}
              style={{ background: colour, width: `${(100 * sign * value) / Math.max(room, lengthOf(bar, sign))}%` }}
            />
          ),
      )}
    </span>
  );

  return (
    <>
      <ul className="bars">
        {bars.map((bar) => {
          const { label, figure, names } = bar;
          const face = (
            <>
              <span className="bar-label clipped" title={label}>
                {label}
              </span>
              <span className="track">
                {side(bar, -1, losses)}
                {side(bar, 1, gains)}
              </span>
              <span className="bar-figure figure">{figure}</span>
            </>
          );
          return (
            <li key={JSON.stringify(names ?? null)}>
              {onPick && names ? (
                <button type="button" aria-description="Narrows the view to it" onClick={() => onPick(names)}>
                  {face}
                </button>
              ) : (
                <div>{face}</div>
              )}
            </li>
          );
        })}
      </ul>
      {Math.max(longest(bars, 1), longest(bars, -1)) > reach && (
        <p className="muted">The bar for Other is cut short, to keep the rest readable.</p>
      )}
    </>
  );
}

export const NARROWING_HINT = (
  <p className="hint muted screen-only">
    <ZoomIn />
    Click a bar to look inside it
  </p>
);
