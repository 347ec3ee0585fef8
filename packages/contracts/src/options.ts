import Type, { type Static } from 'typebox';

const column = (description: string) =>
  Type.Optional(
    Type.String({ minLength: 1, maxLength: 1000, description: `${description}: its header, or a position such as #3` }),
  );
const day = (description: string) => Type.Optional(Type.String({ format: 'date', description }));

/** How a file is read and what is totalled. With the bytes, these alone decide the result. */
export const ReadOptions = Type.Object(
  {
    groupBy: column('The column to group by'),
    sum: column('The column to add up'),
    date: column('The date column'),
    delimiter: Type.Optional(
      Type.String({ pattern: '^[\\x01-\\x09\\x0b\\x0c\\x0e-\\x7f]$', description: 'One ASCII character' }),
    ),
    quote: Type.Optional(Type.String({ pattern: '^[!-~]$', description: 'One ASCII character' })),
    charset: Type.Optional(Type.String({ minLength: 1, maxLength: 40, description: 'Such as utf-8 or windows-1252' })),
    sheet: Type.Optional(
      Type.String({ minLength: 1, maxLength: 200, description: "A workbook's sheet, by name or as #2" }),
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
      Type.Enum(['title', 'none'], { description: 'none keeps names as written, only trimmed' }),
    ),
    maxSkipped: Type.Optional(Type.Integer({ minimum: 0, description: 'Fail when more rows than this are skipped' })),
    from: day('The first day to count'),
    to: day('The last day to count'),
    filters: Type.Optional(
      // Type.Record would leave unchecked a column whose name holds a line break.
      Type.Unsafe<Record<string, string | string[]>>({
        type: 'object',
        additionalProperties: Type.Union([Type.String(), Type.Array(Type.String(), { minItems: 1 })]),
        description: 'Count only rows whose columns hold these values',
      }),
    ),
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
    priority: Type.Optional(Type.Enum(['high', 'normal', 'low'])),
    timeoutMs: Type.Optional(Type.Integer({ minimum: 1, maximum: 2 ** 31 - 1, description: 'Limit on running time' })),
    callbackUrl: Type.Optional(Type.String({ maxLength: 2000, description: 'Gets the final job as a signed webhook' })),
  },
  { additionalProperties: false },
);
export type JobOptions = Static<typeof JobOptions>;
