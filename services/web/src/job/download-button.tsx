import { useMutation } from '@tanstack/react-query';
import { Download } from 'lucide-react';
import type { ReactElement } from 'react';
import { service } from '../service/connection.ts';
import { Button } from '../ui/button.tsx';
import { Problem } from '../ui/problem.tsx';

interface Props {
  id: string;
  link: 'downloadUrl' | 'rejectsUrl';
  label: string;
  look?: 'primary';
}

/**
 * Signed links expire, so each click gets a fresh one. The browser follows it by itself: the file never passes
 * through the page, and a bucket on another origin needs no CORS rule.
 */
export function DownloadButton({ id, link, label, look }: Props): ReactElement {
  const download = useMutation({
    async mutationFn() {
      const href = (await service().job(id))[link];
      if (!href) throw new Error('There is nothing to download.');
      Object.assign(document.createElement('a'), { href, download: '' }).click();
    },
  });
  return (
    <>
      <Button icon={Download} look={look} onClick={() => download.mutate()}>
        {label}
      </Button>
      <Problem error={download.error} />
    </>
  );
}
