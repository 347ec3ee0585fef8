import { CircleAlert, CircleArrowUp, RotateCw, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { formatBytes } from '../figures/format.ts';
import { explain } from '../service/errors.ts';
import { IconButton } from '../ui/button.tsx';
import { removeUpload, retryUpload, type Upload } from './uploads.ts';

export function UploadEntry({ upload }: { upload: Upload }): ReactElement {
  const { file, sent, error } = upload;
  return (
    <li className="entry">
      <div>
        {error ? <CircleAlert className="mark danger" /> : <CircleArrowUp className="mark good" />}
        <span className="clipped">{file.name}</span>
        {error ? (
          <span className="muted negative" role="alert">
            {explain(error)}
          </span>
        ) : (
          <>
            <span className="clipped muted">
              {sent === undefined ? 'Next in line' : `Sent ${formatBytes(sent)} of ${formatBytes(file.size)}`}
            </span>
            <progress aria-label={`Upload of ${file.name}`} max={file.size || 1} value={sent ?? 0} />
          </>
        )}
      </div>
      {error && file.size > 0 && (
        <IconButton icon={RotateCw} label={`Send ${file.name} again`} onClick={() => retryUpload(upload)} />
      )}
      <IconButton
        icon={X}
        label={`${error ? 'Dismiss' : 'Cancel'} ${file.name}`}
        onClick={() => removeUpload(upload)}
      />
    </li>
  );
}
