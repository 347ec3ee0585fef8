export { listMembers, type Member, memberSource } from './archive/members.ts';
export { type UnpackOptions, unpack } from './archive/unpack.ts';
export { type Container, identify } from './identify.ts';
export type { Formula } from './xlsx/formulas.ts';
export type { SheetRow } from './xlsx/sheet.ts';
export { openWorkbook, type Workbook } from './xlsx/workbook.ts';
