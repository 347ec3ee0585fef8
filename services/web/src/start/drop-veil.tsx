import { type ReactElement, useEffect, useState } from 'react';
import { addFiles } from '../uploads/uploads.ts';

/** Takes files dropped anywhere in the window. A near miss would otherwise make the browser open the file. */
export function DropVeil(): ReactElement | null {
  // Entering one element comes before leaving the last, so the count is zero only outside the window.
  const [depth, setDepth] = useState(0);

  useEffect(() => {
    const control = new AbortController();
    const on = (type: 'dragenter' | 'dragover' | 'dragleave' | 'drop', act?: (data: DataTransfer) => void): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        act?.(event.dataTransfer);
      };
      addEventListener(type, listener, { signal: control.signal });
    };
    on('dragenter', () => setDepth((entered) => entered + 1));
    on('dragover');
    on('dragleave', () => setDepth((entered) => Math.max(entered - 1, 0)));
    on('drop', ({ files }) => {
      setDepth(0);
      addFiles([...files]);
    });
    return () => control.abort();
  }, []);

  return depth > 0 ? <div className="drop-veil">Drop to add it up</div> : null;
}
