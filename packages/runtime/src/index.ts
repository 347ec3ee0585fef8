export { type AccessSettings, baseUrl, checkOrigin, guardApi } from './access/guard.ts';
export { keyring } from './access/keys.ts';
export { createLog, type Log } from './log.ts';
export type { App } from './server/app.ts';
export { createServer } from './server/create.ts';
export { listen } from './server/listen.ts';
export { readSettings, SettingError, type Settings } from './settings/read.ts';
export { SETTINGS, type Setting } from './settings/table.ts';
export { type Phase, shutDown, stopOnSignal } from './shutdown.ts';
