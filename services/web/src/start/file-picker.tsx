import { useMutation } from '@tanstack/react-query';
import { FileSpreadsheet } from 'lucide-react';
import { type ReactElement, useRef } from 'react';
import { Button } from '../ui/button.tsx';
import { Problem } from '../ui/problem.tsx';
import { State } from '../ui/state.tsx';
import { addFiles } from '../uploads/uploads.ts';

const EXAMPLE = new URL('../../../../examples/sales.csv', import.meta.url);

async function addExample(): Promise<void> {
  const response = await fetch(EXAMPLE).catch(() => undefined);
  if (!response?.ok) throw new Error('The example could not be loaded. Reload the page and try again.');
  addFiles([new File([await response.blob()], 'Example sales.csv')]);
}

export function FilePicker(): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  const example = useMutation({ mutationFn: addExample });

  return (
    <>
      <State icon={FileSpreadsheet} title="Drop your files here" className="drop-zone">
        <p>CSV, Excel, OpenDocument, Parquet or JSON, zipped or not, one or many.</p>
        <div className="row">
          <Button look="primary" onClick={() => input.current?.click()}>
            Choose files
          </Button>
          <Button disabled={example.isPending} onClick={() => example.mutate()}>
            Try an example
          </Button>
        </div>
        <Problem error={example.error} />
        <input
          ref={input}
          type="file"
          accept=".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods,.fods,.html,.htm,.xml,.parquet,.json,.jsonl,.ndjson,.gz,.zip"
          multiple
          hidden
          onChange={({ target }) => {
            addFiles([...(target.files ?? [])]);
            // Or choosing the same file again would not count as a change.
            target.value = '';
          }}
        />
      </State>
      <ul className="promises muted">
        <li>
          <strong>No tidying first</strong>
          The department, date and sales columns are found for you.
        </li>
        <li>
          <strong>Exact to the cent</strong>
          Totals are never rounded, however many rows there are.
        </li>
        <li>
          <strong>Nothing hidden</strong>
          You see which rows were left out, and why.
        </li>
      </ul>
    </>
  );
}
