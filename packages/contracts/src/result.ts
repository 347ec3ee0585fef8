import Type, { type Static } from 'typebox';

const orNull = (description: string) => Type.Union([Type.String(), Type.Null()], { description });
const totals = {
  total: Type.Number({ description: 'The nearest double to totalExact' }),
  totalExact: Type.String({ description: 'The exact total, or the first measure, as a decimal' }),
  rows: Type.Integer(),
};

const values = (description: string) =>
  Type.Optional(Type.Array(Type.Union([Type.String(), Type.Null()]), { description }));
const answers = {
  keys: Type.Optional(Type.Array(Type.String(), { description: 'With keys or measures: the name under each key' })),
  values: values('With keys or measures: each measure as a decimal, or null where no row gave it a value'),
};

/** The headings of a result's `keys` and `values`. */
export const Columns = Type.Object({ keys: Type.Array(Type.String()), measures: Type.Array(Type.String()) });
export type Columns = Static<typeof Columns>;

export const DepartmentRow = Type.Object({
  department: Type.String(),
  ...totals,
  date: orNull('The latest date, as YYYY-MM-DD'),
  ...answers,
});
export type DepartmentRow = Static<typeof DepartmentRow>;

export const TrendRow = Type.Object({
  department: Type.String(),
  period: orNull('2023-08-01, 2023-W31, 2023-08, 2023-Q3 or 2023; null for rows without a date'),
  ...totals,
  ...answers,
});
export type TrendRow = Static<typeof TrendRow>;

const file = Type.Optional(Type.String({ description: 'In a job of several files, the name that it has in files' }));

export const RejectedRow = Type.Object({
  file,
  line: Type.Integer({ description: 'Where the row begins in the upload, from 1' }),
  reason: Type.String(),
  column: Type.String({ description: 'Empty when the whole row is at fault' }),
  text: Type.String(),
});
export type RejectedRow = Static<typeof RejectedRow>;

/** What a warning and a failed job both tell a program, where they can. */
export const Doubt = Type.Object({
  choices: Type.Optional(
    Type.Array(Type.Object({ option: Type.String(), candidates: Type.Array(Type.String()) }), {
      description: 'The options that would settle it, and their values, best first. A list or object is JSON text',
    }),
  ),
  line: Type.Optional(Type.Integer({ description: 'The first line in question, from 1' })),
  column: Type.Optional(Type.String({ description: 'The column in question, as an option would name it' })),
});

export const Warning = Type.Object({ code: Type.String(), message: Type.String(), file, ...Doubt.properties });
export type Warning = Static<typeof Warning>;

/** How the file was read, whether found or given. Each value is valid as the option of the same name. */
export const Detected = Type.Object({
  charset: Type.String(),
  delimiter: orNull('Null unless the file is delimited text'),
  header: Type.Boolean(),
  groupBy: Type.String({ description: 'With keys, the first' }),
  sum: Type.String({ description: 'With measures, the first column that they name, or "" if they name none' }),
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
  totalExact: Type.String({ description: 'The exact total of all departments, or the first measure over them' }),
  values: values('With keys or measures: each measure over all counted rows'),
  statedTotal: Type.Optional(
    Type.Object(
      {
        totalExact: Type.String(),
        line: Type.Integer(),
        agrees: Type.Boolean({ description: 'To within its rounding' }),
      },
      { description: 'The grand total that the file itself prints for the summed column' },
    ),
  ),
  currencies: Type.Optional(
    Type.Object(
      {
        names: Type.Array(Type.String()),
        key: Type.Optional(Type.String({ description: 'The key that keeps them apart in the groups, if one does' })),
      },
      { description: "Only where a job's figures over all rows add up several currencies" },
    ),
  ),
  rowsCounted: Type.Integer(),
  rowsSkipped: Type.Integer(),
  rowsIgnored: Type.Integer(),
  rowsFiltered: Type.Integer(),
});
export type Counts = Static<typeof Counts>;

/** One file of a job over several, or one sheet under `sheet=*`. */
export const FileReport = Type.Object({
  name: Type.String({ description: 'Distinct in its job: sales.csv, 2023.zip/may.csv or shops.xlsx [North]' }),
  detected: Detected,
  metrics: Type.Object({ bytes: Type.Integer(), ...Counts.properties }),
});
export type FileReport = Static<typeof FileReport>;

/** The beginning of a file as it is read, with the columns worth asking about. */
export const Preview = Type.Object({
  columns: Type.Array(
    Type.Object({
      name: Type.String({ description: 'As an option would name it' }),
      kind: Type.Enum(['text', 'number', 'date', 'empty']),
      examples: Type.Array(Type.String(), { description: 'Its first three distinct values' }),
    }),
  ),
  rows: Type.Array(Type.Array(Type.String()), { description: 'The first 50 rows below the header' }),
  lines: Type.Array(
    Type.Object({
      line: Type.Integer(),
      role: Type.Enum(['title', 'header', 'counted', 'filtered', 'skipped', 'total', 'unread']),
      cells: Type.Array(Type.String()),
    }),
    { description: 'The titles, the header, those rows and later rows of totals, with what the job makes of each' },
  ),
  tables: Type.Array(Type.Object({ name: Type.String(), line: Type.Integer(), columns: Type.Array(Type.String()) }), {
    description: 'The tables that the option table can name',
  }),
  suggestions: Type.Object({
    keys: Type.Array(Type.String(), { description: 'Columns to group by, best first' }),
    measures: Type.Array(Type.String(), { description: 'Columns to add up, best first' }),
    factors: Type.Optional(Type.Array(Type.String(), { description: 'A quantity and a price, if it has both' })),
  }),
});
export type Preview = Static<typeof Preview>;
