import { useMutation } from '@tanstack/react-query';
import { KeyRound } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { saveKey } from './service/api-key.ts';
import { cache } from './service/cache.ts';
import { connect } from './service/connection.ts';
import { Brand } from './ui/brand.tsx';
import { Button } from './ui/button.tsx';
import { TextField } from './ui/field.tsx';
import { Problem } from './ui/problem.tsx';
import { State } from './ui/state.tsx';

export function KeyPrompt(): ReactElement {
  const [text, setText] = useState('');
  const [lasting, setLasting] = useState(false);
  const check = useMutation({
    async mutationFn(key: string) {
      if (!/^[!-~]+$/.test(key)) throw new Error('A key has no spaces or accents. Check what was pasted.');
      await connect(key, 0).jobs({ limit: 1 });
      // What was read with another key may be another tenant's.
      cache.removeQueries();
      saveKey(key, lasting);
    },
  });

  return (
    <main className="alone stack">
      <title>API key · Tallyline</title>
      <Brand />
      <State icon={KeyRound} heading="h1" title="Enter your API key">
        <p>Each team’s files are kept apart. Whoever runs Tallyline for you has your key.</p>
        <form
          className="stack"
          onSubmit={(event) => {
            event.preventDefault();
            check.mutate(text.trim());
          }}
        >
          <TextField
            label="API key"
            type="password"
            autoComplete="current-password"
            autoFocus
            required
            value={text}
            onChange={(event) => setText(event.target.value)}
          />
          <label className="check">
            <input type="checkbox" checked={lasting} onChange={(event) => setLasting(event.target.checked)} />
            Remember it on this device
          </label>
          <Problem error={check.error} />
          <Button type="submit" look="primary" disabled={check.isPending}>
            Continue
          </Button>
        </form>
      </State>
    </main>
  );
}
