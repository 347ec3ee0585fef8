import { type ReactElement, useEffect, useRef } from 'react';
import { Sidebar } from './history/sidebar.tsx';
import { JobPage } from './job/job-page.tsx';
import { KeyPrompt } from './key-prompt.tsx';
import { useOpenJobId } from './route.ts';
import { keyWanted } from './service/api-key.ts';
import { retrying } from './service/connection.ts';
import { DropVeil } from './start/drop-veil.tsx';
import { StartPage } from './start/start-page.tsx';
import { useStore } from './store.ts';
import { Button } from './ui/button.tsx';
import { Notice } from './ui/notice.tsx';

export function App(): ReactElement {
  return useStore(keyWanted) ? <KeyPrompt /> : <Workspace />;
}

function Workspace(): ReactElement {
  const jobId = useOpenJobId();
  const trouble = useStore(retrying);
  const main = useRef<HTMLElement>(null);
  const shownId = useRef(jobId);

  // As after a real page load, a new view starts at its top, for the eye and for the keyboard.
  useEffect(() => {
    if (shownId.current === jobId) return;
    shownId.current = jobId;
    // The heading's menus outlast a change of view, so whoever is using them keeps their place.
    if (!document.activeElement?.closest('.question')) main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [jobId]);

  return (
    <div className="shell">
      <Button className="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </Button>
      <Sidebar />
      <main ref={main} className="stack" tabIndex={-1}>
        {trouble && <Notice tone="warning">{trouble}</Notice>}
        {jobId ? <JobPage id={jobId} /> : <StartPage />}
      </main>
      <DropVeil />
    </div>
  );
}
