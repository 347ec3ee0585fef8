import { X } from 'lucide-react';
import type { ClipboardEvent, KeyboardEvent, ReactElement } from 'react';
import { IconButton } from '../ui/button.tsx';
import { type Cell, type DraftRow, parseClipboard } from './draft.ts';

const COLUMNS = [
  { name: 'Department', example: 'Toys' },
  { name: 'Date', example: '2025-03-31' },
  { name: 'Sales', example: '125.50' },
];

interface Props {
  row: number;
  cells: DraftRow;
  faultyColumn: number | undefined;
  onChange: (cells: DraftRow) => void;
  onPaste: (at: Cell, copied: string[][]) => void;
  onMove: (to: Cell) => void;
  onRemove: () => void;
}

export function EditorRow({ row, cells, faultyColumn, onChange, onPaste, onMove, onRemove }: Props): ReactElement {
  function edit(column: number, text: string): void {
    const [department = '', date = '', sales = ''] = cells.with(column, text);
    onChange([department, date, sales]);
  }

  function pasteCells(event: ClipboardEvent, column: number): void {
    const copied = parseClipboard(event.clipboardData.getData('text/plain'));
    if (copied.flat().length < 2) return;
    event.preventDefault();
    onPaste({ row, column }, copied);
  }

  function move(event: KeyboardEvent, column: number): void {
    const moves: Record<string, Cell> = {
      Enter: { row: row + 1, column: 0 },
      ArrowDown: { row: row + 1, column },
      ArrowUp: { row: Math.max(row - 1, 0), column },
    };
    const to = moves[event.key];
    // An input method uses the same keys to choose among its suggestions.
    if (!to || event.nativeEvent.isComposing) return;
    event.preventDefault();
    onMove(to);
  }

  return (
    <tr>
      <td className="figure muted">{row + 1}</td>
      {COLUMNS.map(({ name, example }, column) => (
        <td key={name}>
          <input
            className={name === 'Sales' ? 'input figure' : 'input'}
            aria-label={`${name}, row ${row + 1}`}
            aria-invalid={faultyColumn === column}
            placeholder={row === 0 ? example : undefined}
            autoComplete="off"
            value={cells[column]}
            onChange={(event) => edit(column, event.target.value)}
            onPaste={(event) => pasteCells(event, column)}
            onKeyDown={(event) => move(event, column)}
          />
        </td>
      ))}
      <td>
        <IconButton icon={X} label={`Remove row ${row + 1}`} onClick={onRemove} />
      </td>
    </tr>
  );
}
