import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactElement } from 'react';

type Native = ComponentProps<'button'>;

interface Props extends Native {
  icon?: LucideIcon;
  look?: 'primary' | 'destructive';
}

export function Button({ icon: Icon, look, className = '', children, ...native }: Props): ReactElement {
  return (
    <button type="button" className={`button ${look ?? ''} ${className}`} {...native}>
      {Icon && <Icon />}
      {children}
    </button>
  );
}

export function IconButton({
  icon: Icon,
  label,
  ...native
}: Native & { icon: LucideIcon; label: string }): ReactElement {
  return (
    <button type="button" className="icon-button" aria-label={label} title={label} {...native}>
      <Icon />
    </button>
  );
}
