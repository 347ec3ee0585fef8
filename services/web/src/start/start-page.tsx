import type { ReactElement } from 'react';
import { JobEntry } from '../history/job-entry.tsx';
import { createStore, useStore } from '../store.ts';
import { Card } from '../ui/card.tsx';
import { Segmented } from '../ui/segmented.tsx';
import { UploadEntry } from '../uploads/upload-entry.tsx';
import { uploads } from '../uploads/uploads.ts';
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
        <p>Bring a spreadsheet as it is. Get totals by department, charts, and an account of every row.</p>
      </header>
      {batch.length > 0 && (
        <Card title="Your files" className="batch">
          <ul>
            {batch.map((upload) =>
              upload.jobId ? (
                <JobEntry key={upload.key} id={upload.jobId} />
              ) : (
                <UploadEntry key={upload.key} upload={upload} />
              ),
            )}
          </ul>
        </Card>
      )}
      <Segmented label="Where the sales come from" choices={SOURCES} value={source} onChange={chosen.set} />
      <Form />
    </div>
  );
}
