import type { ReadOptions } from '@tallyline/client';
import { type ReactElement, useState } from 'react';
import { TextField } from '../ui/field.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { withOption } from '../view/view.ts';

interface Props {
  options: ReadOptions;
  onApply: (options: ReadOptions) => void;
  onClose: () => void;
}

export function DatesDialog({ options, onApply, onClose }: Props): ReactElement {
  const [from, setFrom] = useState(options.from ?? '');
  const [to, setTo] = useState(options.to ?? '');
  const apply = (): void => onApply(withOption(withOption(options, 'from', from), 'to', to));
  return (
    <FormDialog title="Filter by date" action="Apply" onSubmit={apply} onClose={onClose}>
      <div className="fields pair">
        <TextField
          label="First day"
          type="date"
          max={to}
          value={from}
          onChange={({ target }) => setFrom(target.value)}
        />
        <TextField label="Last day" type="date" value={to} onChange={({ target }) => setTo(target.value)} />
      </div>
    </FormDialog>
  );
}
