import { type ReactElement, useState } from 'react';
import { service } from '../service/connection.ts';
import { startingOptions, useLaunch } from '../service/launch.ts';
import { Button } from '../ui/button.tsx';
import { TextField } from '../ui/field.tsx';
import { Problem } from '../ui/problem.tsx';

export function LinkForm(): ReactElement {
  const [url, setUrl] = useState('');
  const launch = useLaunch<void>(() => service().importUrl(url.trim(), { options: startingOptions() }));

  return (
    <form
      className="card stack"
      onSubmit={(event) => {
        event.preventDefault();
        launch.mutate();
      }}
    >
      <TextField
        label="Link to a CSV or Excel file"
        type="url"
        placeholder="https://example.com/sales.csv"
        required
        value={url}
        onChange={(event) => setUrl(event.target.value)}
      />
      <Problem error={launch.error} />
      <div className="row spread">
        <p className="muted">The link must lead straight to the file, with no sign-in.</p>
        <Button type="submit" look="primary" disabled={launch.isPending}>
          Fetch and add up
        </Button>
      </div>
    </form>
  );
}
