import type { ReactElement } from 'react';
import { createStore, useStore } from '../store.ts';
import { Segmented } from '../ui/segmented.tsx';
import { uploads } from '../uploads/uploads.ts';
import { Batch } from './batch.tsx';
import { FilePicker } from './file-picker.tsx';
import { LinkForm } from './link-form.tsx';
import { TableEditor } from './table-editor.tsx';

const SOURCES = [
  ['file', 'From a file'],
  ['link', 'From a link'],
  ['table', 'Type or paste'],
] as const;
const FORMS = { file: FilePicker, link: LinkForm, table: TableEditor };

/** Back from a result leads to the form that made it. */
const chosen = createStore<keyof typeof FORMS>('file');

export function StartPage(): ReactElement {
  const source = useStore(chosen);
  const batch = useStore(uploads);
  const Form = FORMS[source];

  return (
    <div className="start stack">
      <title>Tallyline</title>
      <header>
        <h1>Your sales, added up exactly</h1>
        <p>
          Bring a spreadsheet as it is. Get a chart at once, reshape it with a click, and see what became of every row.
        </p>
      </header>
      {batch.length > 0 && <Batch uploads={batch} />}
      <Segmented label="Where the sales come from" choices={SOURCES} value={source} onChange={chosen.set} />
      <Form />
    </div>
  );
}
