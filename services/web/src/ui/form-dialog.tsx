import type { ComponentProps, ReactElement } from 'react';
import { Button } from './button.tsx';
import { Dialog } from './dialog.tsx';

interface Props extends ComponentProps<typeof Dialog> {
  /** The label of the button that submits it, as Enter also does. */
  action: string;
  disabled?: boolean;
  onSubmit: () => void;
}

export function FormDialog({ action, disabled, onSubmit, children, ...dialog }: Props): ReactElement {
  return (
    <Dialog {...dialog}>
      <form
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          onSubmit();
        }}
      >
        {children}
        <footer className="row">
          <Button onClick={dialog.onClose}>Cancel</Button>
          <Button type="submit" look="primary" disabled={disabled}>
            {action}
          </Button>
        </footer>
      </form>
    </Dialog>
  );
}
