import Type, { type Static } from 'typebox';

const orNull = (description: string) => Type.Union([Type.String(), Type.Null()], { description });
const totals = {
  total: Type.Number({ description: 'The nearest double to totalExact' }),
  totalExact: Type.String({ description: 'The exact total, as a decimal' }),
  rows: Type.Integer(),
};

export const DepartmentRow = Type.Object({
  department: Type.String(),
  ...totals,
  date: orNull('The latest date, as YYYY-MM-DD'),
});
export type DepartmentRow = Static<typeof DepartmentRow>;

export const TrendRow = Type.Object({
  department: Type.String(),
  period: orNull('2023-08-01, 2023-W31, 2023-08, 2023-Q3 or 2023; null for rows without a date'),
  ...totals,
});
export type TrendRow = Static<typeof TrendRow>;

export const RejectedRow = Type.Object({
  line: Type.Integer({ description: 'Where the row begins in the upload, from 1' }),
  reason: Type.String(),
  column: Type.String({ description: 'Empty when the whole row is at fault' }),
  text: Type.String(),
});
export type RejectedRow = Static<typeof RejectedRow>;

export const Warning = Type.Object({ code: Type.String(), message: Type.String() });
export type Warning = Static<typeof Warning>;

/** How the file was read, whether found or given. Each value is valid as the option of the same name. */
export const Detected = Type.Object({
  charset: Type.String(),
  delimiter: orNull('Null for a workbook'),
  header: Type.Boolean(),
  groupBy: Type.String(),
  sum: Type.String(),
  date: orNull('Null without a date column'),
  decimal: Type.Enum(['.', ',']),
  dateOrder: Type.Union([Type.Enum(['dmy', 'mdy', 'ymd']), Type.Null()]),
  sheet: Type.Optional(Type.String()),
  columns: Type.Array(Type.String(), { description: 'Every column, as an option would name it' }),
});
export type Detected = Static<typeof Detected>;

/** What the engine counts. Every record but the header is in exactly one of the four row counts. */
export const Counts = Type.Object({
  totalDepartments: Type.Integer(),
  totalExact: Type.String({ description: 'The exact total of all departments' }),
  rowsCounted: Type.Integer(),
  rowsSkipped: Type.Integer(),
  rowsIgnored: Type.Integer(),
  rowsFiltered: Type.Integer(),
});
export type Counts = Static<typeof Counts>;
