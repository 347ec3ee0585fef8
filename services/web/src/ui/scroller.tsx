import type { ReactElement, ReactNode } from 'react';

interface Props {
  label: string;
  className?: string;
  isBusy?: boolean;
  children: ReactNode;
}

/** Holds a table that may be wider or taller than its card. */
export function Scroller({ label, className = '', isBusy, children }: Props): ReactElement {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard can scroll only what can take the focus
    <section className={`scroller ${className}`} aria-label={label} aria-busy={isBusy} tabIndex={0}>
      {children}
    </section>
  );
}
