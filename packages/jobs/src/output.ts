// What a worker thread needs in order to write a job's output, without loading Redis's client or BullMQ.
export { INLINE, LaterReleaseError } from './records.ts';
export { tableBytes } from './results/write-table.ts';
export { newRunId, outputKey, scratchKey } from './store/keys.ts';
