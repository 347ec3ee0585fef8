export { assembleResumable } from './assemble.ts';
export { folderOf as resumableFolder, RESUMABLE_PREFIX } from './record.ts';
export { sweepResumable } from './sweep.ts';
export { TusStore } from './tus-store.ts';
