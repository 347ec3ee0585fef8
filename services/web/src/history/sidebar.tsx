import { Menu, Plus, X } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { START_ADDRESS } from '../route.ts';
import { apiKey, forgetKey } from '../service/api-key.ts';
import { useStore } from '../store.ts';
import { Brand } from '../ui/brand.tsx';
import { Button } from '../ui/button.tsx';
import { History } from './history.tsx';

/** On a phone it is a bar, which opens to fill the screen. */
export function Sidebar(): ReactElement {
  const [open, setOpen] = useState(false);
  const hasKey = useStore(apiKey) !== undefined;
  const close = (): void => setOpen(false);

  useEffect(() => {
    const onMove = (): void => setOpen(false);
    addEventListener('hashchange', onMove);
    return () => removeEventListener('hashchange', onMove);
  }, []);

  return (
    <aside className={`sidebar ${open ? 'open' : ''}`}>
      <header className="row spread">
        <Brand />
        <Button className="menu-button" icon={open ? X : Menu} aria-expanded={open} onClick={() => setOpen(!open)}>
          History
        </Button>
      </header>
      <div className="drawer">
        <a className="button" href={START_ADDRESS} onClick={close}>
          <Plus />
          New analysis
        </a>
        <History onOpen={close} />
        <footer className="row spread muted">
          <a href="docs">API reference</a>
          {hasKey && (
            <button type="button" onClick={forgetKey}>
              Forget my key
            </button>
          )}
        </footer>
      </div>
    </aside>
  );
}
