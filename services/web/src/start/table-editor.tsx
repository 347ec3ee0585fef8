import { Plus } from 'lucide-react';
import { type ReactElement, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { service } from '../service/connection.ts';
import { startingOptions, useLaunch } from '../service/launch.ts';
import { createStore, useStore } from '../store.ts';
import { Button } from '../ui/button.tsx';
import { TextField } from '../ui/field.tsx';
import { Notice } from '../ui/notice.tsx';
import { FIRST_PAGE, Pager } from '../ui/pager.tsx';
import { Problem } from '../ui/problem.tsx';
import { BLANK_ROW, type Cell, type DraftRow, firstGap, isBlank, paste } from './draft.ts';
import { EditorRow } from './editor-row.tsx';

const EMPTY = [BLANK_ROW, BLANK_ROW, BLANK_ROW];
const DEFAULT_TITLE = 'Typed-in sales';

/** Kept while results are read, so that Back leads to the same rows, ready to be corrected. */
const draft = createStore<readonly DraftRow[]>(EMPTY);

function send(title: string): Promise<string> {
  const rows = draft.get().filter((row) => !isBlank(row));
  return service().uploadRows(
    rows.map(([department, date, sales]) => ({ department, date, sales })),
    { options: { ...startingOptions(0), title: title.trim() || DEFAULT_TITLE } },
  );
}

export function TableEditor(): ReactElement {
  const rows = useStore(draft);
  const [title, setTitle] = useState('');
  const [{ offset: wanted, limit }, setPaging] = useState(FIRST_PAGE);
  const [fault, setFault] = useState<{ text: string; cell?: Cell }>();
  const body = useRef<HTMLTableSectionElement>(null);
  const launch = useLaunch(send);
  const offset = Math.min(wanted, Math.floor((rows.length - 1) / limit) * limit);

  function change(next: readonly DraftRow[]): void {
    draft.set(next.length > 0 ? next : [BLANK_ROW]);
    setFault(undefined);
  }

  /** Moves to a cell, on whichever page it is. One row past the end is a new row. */
  function moveTo({ row, column }: Cell): void {
    flushSync(() => {
      if (row === draft.get().length) change([...draft.get(), BLANK_ROW]);
      setPaging({ offset: row - (row % limit), limit });
    });
    body.current?.rows[row % limit]?.querySelectorAll('input')[column]?.focus();
  }

  function pasteAt(cell: Cell, copied: string[][]): void {
    const pasted = paste(rows, cell, copied);
    if (pasted) change(pasted);
    else setFault({ text: 'Those cells do not fit. Copy only department, date and sales, or upload the whole file.' });
  }

  function remove(row: number): void {
    change(rows.toSpliced(row, 1));
    moveTo({ row: Math.min(row, draft.get().length - 1), column: 0 });
  }

  function submit(): void {
    const cell = firstGap(rows);
    if (cell) {
      setFault({ cell, text: `Row ${cell.row + 1} needs ${cell.column === 0 ? 'a department' : 'a sales figure'}.` });
      moveTo(cell);
    } else launch.mutate(title);
  }

  return (
    <section className="card stack" aria-label="Table of sales">
      <TextField
        label="Name"
        placeholder={DEFAULT_TITLE}
        maxLength={200}
        value={title}
        onChange={(event) => setTitle(event.target.value)}
      />
      <p className="muted">Type your rows, or copy cells from a spreadsheet and paste them in. Dates are optional.</p>
      <table className="editor">
        <thead>
          <tr>
            <td />
            <th>Department</th>
            <th>Date</th>
            <th className="figure">Sales</th>
            <td />
          </tr>
        </thead>
        <tbody ref={body}>
          {rows.slice(offset, offset + limit).map((cells, index) => {
            const row = offset + index;
            return (
              <EditorRow
                key={row}
                row={row}
                cells={cells}
                faultyColumn={fault?.cell?.row === row ? fault.cell.column : undefined}
                onChange={(edited) => change(rows.with(row, edited))}
                onPaste={pasteAt}
                onMove={moveTo}
                onRemove={() => remove(row)}
              />
            );
          })}
        </tbody>
      </table>
      <Pager paging={{ offset, limit }} total={rows.length} onChange={setPaging} />
      {fault && <Notice tone="danger">{fault.text}</Notice>}
      <Problem error={launch.error} />
      <div className="row spread">
        <div className="row">
          <Button icon={Plus} onClick={() => moveTo({ row: rows.length, column: 0 })}>
            Add a row
          </Button>
          <Button onClick={() => change(EMPTY)}>Clear</Button>
        </div>
        <Button look="primary" disabled={launch.isPending} onClick={submit}>
          Add it up
        </Button>
      </div>
    </section>
  );
}
