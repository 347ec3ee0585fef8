import { parentPort } from 'node:worker_threads';
import { scan } from '@tallyline/engine';
import { fileSource } from './file-source.ts';
import type { Task } from './threads.ts';

parentPort?.on('message', async ({ file, plan, range, bytesRead }: Task) => {
  const onProgress = (bytes: number): void => {
    bytesRead[0] = bytes;
  };
  parentPort?.postMessage(await scan(plan, fileSource(file), range, { onProgress }));
});
