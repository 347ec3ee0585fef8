import Type, { type Static } from 'typebox';
import { MEASURE_LIMITS } from './measures.ts';

const column = (description: string) =>
  Type.Optional(
    Type.String({ minLength: 1, maxLength: 1000, description: `${description}: its header, or a position such as #3` }),
  );
const day = (description: string) => Type.Optional(Type.String({ format: 'date', description }));
const conditions = (description: string) =>
  Type.Optional(
    // Type.Record would leave unchecked a column whose name holds a line break.
    Type.Unsafe<Record<string, string | string[]>>({
      type: 'object',
      additionalProperties: Type.Union([Type.String(), Type.Array(Type.String(), { minItems: 1 })]),
      description,
    }),
  );

/** How a file is read and what is totalled. With the bytes, these alone decide the result. */
export const ReadOptions = Type.Object(
  {
    groupBy: column('The column to group by'),
    sum: column('The column to add up'),
    date: column('The date column'),
    keys: Type.Optional(
      Type.Array(Type.String({ minLength: 1, maxLength: 1000 }), {
        minItems: 1,
        maxItems: 4,
        description:
          'The columns to group by, in place of groupBy. #file, #sheet and #section (the heading above) are keys too',
      }),
    ),
    measures: Type.Optional(
      Type.Array(Type.String({ minLength: 1, maxLength: MEASURE_LIMITS.length }), {
        minItems: 1,
        maxItems: 16,
        description:
          'In place of sum: sum(E), min(E), max(E), mean(E) or count(), such as sum(Quantity * "Unit Price") as Revenue',
      }),
    ),
    delimiter: Type.Optional(
      Type.String({ pattern: '^[\\x01-\\x09\\x0b\\x0c\\x0e-\\x7f]$', description: 'One ASCII character' }),
    ),
    quote: Type.Optional(Type.String({ pattern: '^[!-~]$', description: 'One ASCII character' })),
    charset: Type.Optional(Type.String({ minLength: 1, maxLength: 40, description: 'Such as utf-8 or windows-1252' })),
    sheet: Type.Optional(
      Type.String({
        minLength: 1,
        maxLength: 200,
        description: "A workbook's sheet, by name or as #2. * reads all that are not hidden",
      }),
    ),
    table: Type.Optional(
      Type.String({ pattern: '^#[1-9]\\d{0,3}$', description: 'Which of several tables in a file or sheet, as #2' }),
    ),
    header: Type.Optional(
      Type.Union([Type.Boolean(), Type.Literal('auto')], { description: 'Whether there is a header row' }),
    ),
    headers: Type.Optional(
      Type.Array(Type.String(), { minItems: 1, description: 'Column names for a file without them' }),
    ),
    decimal: Type.Optional(Type.Enum(['.', ','], { description: 'The decimal mark' })),
    dateOrder: Type.Optional(Type.Enum(['dmy', 'mdy', 'ymd'], { description: 'How to read a date such as 01/02/03' })),
    normalize: Type.Optional(
      Type.Enum(['title', 'none', 'fold'], {
        description: 'none keeps names as written, only trimmed. fold joins those that look alike, as first spelled',
      }),
    ),
    blankNames: Type.Optional(
      Type.Enum(['skip', 'keep', 'fill'], {
        description: 'A row with a blank key is skipped, kept under the name "", or given the nearest name above',
      }),
    ),
    summaryRows: Type.Optional(
      Type.Enum(['auto', 'count'], { description: 'auto leaves out rows of totals. count takes every row as data' }),
    ),
    guess: Type.Optional(
      Type.Boolean({ description: 'Where several columns fit, take the likeliest and warn, instead of failing' }),
    ),
    strict: Type.Optional(Type.Boolean({ description: 'Fail with DOUBTFUL on any warning that may bear on a figure' })),
    maxSkipped: Type.Optional(Type.Integer({ minimum: 0, description: 'Fail when more rows than this are skipped' })),
    from: day('The first day to count'),
    to: day('The last day to count'),
    filters: conditions('Count only rows whose columns hold these values. "" matches a blank cell'),
    exclude: conditions('Leave out the rows whose columns hold these values'),
    negate: conditions('Turn the sign of the rows whose columns hold these values, such as refunds'),
    period: Type.Optional(
      Type.Enum(['day', 'week', 'month', 'quarter', 'year'], { description: 'Also total by period' }),
    ),
    bom: Type.Optional(
      Type.Boolean({ description: 'Begin each CSV with a byte-order mark, so that Excel shows accents' }),
    ),
  },
  { additionalProperties: false },
);
export type ReadOptions = Static<typeof ReadOptions>;

export const JobOptions = Type.Object(
  {
    ...ReadOptions.properties,
    title: Type.Optional(Type.String({ minLength: 1, maxLength: 500, description: "Default: the file's name" })),
    metadata: Type.Optional(
      Type.Unsafe<Record<string, string>>({
        type: 'object',
        maxProperties: 20,
        additionalProperties: Type.String({ maxLength: 1000 }),
        description: 'Up to 20 pairs of text of your own, which the job gives back',
      }),
    ),
    priority: Type.Optional(Type.Enum(['high', 'normal', 'low'])),
    timeoutMs: Type.Optional(Type.Integer({ minimum: 1, maximum: 2 ** 31 - 1, description: 'Limit on running time' })),
    callbackUrl: Type.Optional(Type.String({ maxLength: 2000, description: 'Gets the final job as a signed webhook' })),
  },
  { additionalProperties: false },
);
export type JobOptions = Static<typeof JobOptions>;
