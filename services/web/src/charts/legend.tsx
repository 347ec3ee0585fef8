import type { ReactElement } from 'react';

interface LegendItem {
  name: string;
  colour: string;
  figure?: string;
}

export function Legend({ items }: { items: LegendItem[] }): ReactElement {
  return (
    <ul className="legend">
      {items.map(({ name, colour, figure }) => (
        <li key={colour + name}>
          <span className="swatch" style={{ background: colour }} />
          <span className="clipped" title={name}>
            {name}
          </span>
          {figure && <span className="figure">{figure}</span>}
        </li>
      ))}
    </ul>
  );
}

/** The exact figures behind the mark under the pointer, or the one reached with the arrow keys. */
export function Readout({ title, items }: { title?: string; items: LegendItem[] }): ReactElement {
  return (
    <div className="tooltip" role="status">
      {title && <strong>{title}</strong>}
      <Legend items={items} />
    </div>
  );
}
