import { Check, type LucideIcon } from 'lucide-react';
import { type KeyboardEvent, type ReactElement, type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { createPortal } from 'react-dom';

export interface MenuItem {
  label: string;
  /** A second, quieter line. */
  detail?: string;
  icon?: LucideIcon;
  /** Given for each of a set of alternatives. */
  isChosen?: boolean;
  onPick: () => void;
}

export interface MenuSection {
  title?: string;
  items: MenuItem[];
}

interface Props {
  /** What the menu chooses. */
  name: string;
  /** Undefined while they load. */
  sections: MenuSection[] | undefined;
  className?: string;
  /** The face of its button. */
  children: ReactNode;
}

const WIDTH_PX = 340;
const MARGIN_PX = 12;

/** A button and its menu. As a popover, the browser closes it on Escape or a click outside and hands the focus back. */
export function Menu({ name, sections, className = 'button', children }: Props): ReactElement {
  const id = useId();
  const trigger = useRef<HTMLButtonElement>(null);
  const popover = useRef<HTMLDivElement>(null);
  const [isOpen, setIsOpen] = useState(false);
  const isFilled = isOpen && sections !== undefined;

  useEffect(() => {
    if (!isFilled) return;
    const find = (selector: string): HTMLElement | null | undefined => popover.current?.querySelector(selector);
    (find('[aria-checked="true"]') ?? find('button'))?.focus();
  }, [isFilled]);

  useEffect(() => {
    if (!isOpen) return;
    addEventListener('resize', place);
    return () => removeEventListener('resize', place);
  });

  function place(): void {
    if (!trigger.current || !popover.current) return;
    const { left, bottom } = trigger.current.getBoundingClientRect();
    const room = document.documentElement.clientWidth - MARGIN_PX;
    const width = Math.min(WIDTH_PX, room - MARGIN_PX);
    const box = { width, left: Math.max(MARGIN_PX, Math.min(left, room - width)), top: bottom + scrollY + 6 };
    for (const [side, pixels] of Object.entries(box)) popover.current.style.setProperty(side, `${pixels}px`);
  }

  function close(): void {
    popover.current?.hidePopover();
    trigger.current?.focus({ preventScroll: true });
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Tab') close();
    else moveFocus(event);
  }

  const item = ({ label, detail, icon: Icon, isChosen, onPick }: MenuItem, index: number): ReactElement => (
    <button
      key={index}
      type="button"
      tabIndex={isChosen || index === 0 ? 0 : -1}
      {...(isChosen === undefined ? { role: 'menuitem' } : { role: 'menuitemradio', 'aria-checked': isChosen })}
      onClick={() => {
        close();
        if (!isChosen) onPick();
      }}
    >
      {isChosen ? <Check /> : Icon && <Icon />}
      <span className="clipped">{label}</span>
      {detail && <span className="clipped muted">{detail}</span>}
    </button>
  );
  const section = ({ title, items }: MenuSection, index: number): ReactNode =>
    items.length > 0 && (
      <fieldset key={index}>
        {title && <legend className="muted">{title}</legend>}
        {items.map(item)}
      </fieldset>
    );

  return (
    <>
      <button ref={trigger} type="button" className={className} aria-haspopup="menu" popoverTarget={id}>
        {children}
      </button>
      {createPortal(
        <div
          ref={popover}
          id={id}
          className="menu"
          popover="auto"
          role="menu"
          aria-label={name}
          aria-busy={!sections}
          onBeforeToggle={place}
          onToggle={({ newState }) => setIsOpen(newState === 'open')}
          onKeyDown={onKeyDown}
        >
          {isOpen && (sections?.map(section) ?? <p className="nothing">Reading the file…</p>)}
        </div>,
        document.body,
      )}
    </>
  );
}

/** The arrows, Home and End move among the items, and a letter goes to the next that begins with it. */
function moveFocus(event: KeyboardEvent): void {
  const items = [...event.currentTarget.querySelectorAll('button')];
  const at = items.indexOf(document.activeElement as HTMLButtonElement);
  const step = { ArrowDown: (at + 1) % items.length, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
  const isLetter = /^\S$/u.test(event.key) && !event.ctrlKey && !event.metaKey;
  const begins = ({ textContent }: HTMLElement): boolean =>
    isLetter && textContent.toLowerCase().startsWith(event.key.toLowerCase());
  const next = step === undefined ? [...items.slice(at + 1), ...items].find(begins) : items.at(step);
  if (!next) return;
  event.preventDefault();
  next.focus();
}
