export type { SheetRow } from './sheet.ts';
export { openWorkbook, type Workbook } from './workbook.ts';
