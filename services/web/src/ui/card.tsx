import { type ReactElement, type ReactNode, useId } from 'react';

interface Props {
  title: string;
  /** Controls that stand beside the title. */
  tools?: ReactNode;
  id?: string;
  className?: string;
  children: ReactNode;
}

export function Card({ title, tools, id, className = '', children }: Props): ReactElement {
  const titleId = useId();
  return (
    <section id={id} className={`card stack ${className}`} aria-labelledby={titleId} tabIndex={id ? -1 : undefined}>
      <header className="row spread">
        <h2 id={titleId}>{title}</h2>
        {tools}
      </header>
      {children}
    </section>
  );
}
