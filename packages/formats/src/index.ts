export { listMembers, type Member, memberSource } from './archive/members.ts';
export { type UnpackOptions, unpack } from './archive/unpack.ts';
export { type Container, identify } from './identify.ts';
export { openRecords, openWorkbook } from './open.ts';
export { RECORD_DIALECT, type Records } from './records/records.ts';
export type { Formula, SheetRow, Workbook } from './sheets/workbook.ts';
