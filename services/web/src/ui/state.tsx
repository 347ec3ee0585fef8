import type { LucideIcon } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';

interface Props {
  icon: LucideIcon;
  title: string;
  tone?: 'info' | 'warning' | 'danger';
  /** h1 when this is all that the page shows. */
  heading?: 'h1' | 'h2';
  className?: string;
  children: ReactNode;
}

/** A card that stands in for results: what is going on, and what to do next. */
export function State(props: Props): ReactElement {
  const { icon: Icon, title, tone = 'info', heading: Heading = 'h2', className = '', children } = props;
  return (
    <section className={`card state ${className}`}>
      <span className={`emblem ${tone}`}>
        <Icon />
      </span>
      <Heading>{title}</Heading>
      {children}
    </section>
  );
}
