import { ChevronLeft, ChevronRight, ChevronsLeft, ChevronsRight } from 'lucide-react';
import type { ReactElement } from 'react';
import { formatCount } from '../figures/format.ts';
import { IconButton } from './button.tsx';

const SIZES = [25, 100, 500];

export interface Paging {
  offset: number;
  limit: number;
}

export const FIRST_PAGE: Paging = { offset: 0, limit: 25 };

interface Props {
  paging: Paging;
  total: number;
  onChange: (paging: Paging) => void;
}

export function Pager({ paging: { offset, limit }, total, onChange }: Props): ReactElement | null {
  if (total <= FIRST_PAGE.limit) return null;
  const last = Math.floor((total - 1) / limit) * limit;
  const moves = [
    { label: 'First page', icon: ChevronsLeft, to: 0 },
    { label: 'Previous page', icon: ChevronLeft, to: Math.max(offset - limit, 0) },
    { label: 'Next page', icon: ChevronRight, to: Math.min(offset + limit, last) },
    { label: 'Last page', icon: ChevronsRight, to: last },
  ];
  return (
    <div className="pager row spread">
      <p className="muted" aria-live="polite">
        {formatCount(offset + 1)}–{formatCount(Math.min(offset + limit, total))} of {formatCount(total)}
      </p>
      <div className="row screen-only">
        <select
          className="input"
          aria-label="Rows on a page"
          value={limit}
          onChange={(event) => onChange({ offset: 0, limit: Number(event.target.value) })}
        >
          {SIZES.map((size) => (
            <option key={size} value={size}>
              {size} a page
            </option>
          ))}
        </select>
        {moves.map(({ to, ...move }) => (
          <IconButton
            key={move.label}
            {...move}
            disabled={to === offset}
            onClick={() => onChange({ offset: to, limit })}
          />
        ))}
      </div>
    </div>
  );
}
