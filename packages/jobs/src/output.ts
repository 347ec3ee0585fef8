// What a worker thread needs in order to read a job's files and write its output, without loading Redis's client or BullMQ.
export { INLINE, LaterReleaseError } from './records.ts';
export { tableBytes } from './results/write-table.ts';
export { bytesOf, type ListedFile, ownOptionsOf, readFiles, uploadOf } from './store/file-list.ts';
export { keyOf, newRunId, outputKey, scratchKey } from './store/keys.ts';
