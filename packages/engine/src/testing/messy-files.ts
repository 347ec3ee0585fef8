import fc from 'fast-check';

const often = <T>(usual: fc.Arbitrary<T>, rare: fc.Arbitrary<T>, weight = 5) =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });

const name = often(
  fc.constantFrom(
    'Toys',
    'toys ',
    'Books',
    'Café',
    '菓子',
    'Home, Garden',
    'Outdoor And Garden Furniture For All Seasons',
  ),
  fc.constantFrom(
    '',
    ' ',
    'Total',
    'Toys Total',
    'TOYS',
    'Cafe\u0301',
    'toys\0\x01',
    'Итого',
    'Total Care',
    'Department',
    'a\r\nb',
    '24" Kites',
    '\ufffd',
    'Toys\u200b',
    '\0',
    '\u200eTotal',
    ...['Toys"Red', 'large"', '"', '="Toys"', '="Total"', '=""', '="Department"', 'C:\\', 'A "B", c', '24", red'],
  ),
);
const digits = (most: number) => fc.stringMatching(new RegExp(`^\\d{1,${most}}$`));
const number = often(
  fc.oneof(
    digits(4),
    fc
      .tuple(
        fc.constantFrom('', '', '-', '$', ' ', '-€ ', '('),
        fc.oneof(digits(3), digits(18), fc.constantFrom('1,234', '1.234', '0', '9 999', '9999999999999999')),
        fc.constantFrom('.', '.', ','),
        fc.oneof(digits(3), digits(18)),
        fc.constantFrom('', '', '', ' €', '-', ')', ' USD'),
      )
      .map((parts) => parts.join('')),
  ),
  fc.constantFrom(
    '',
    'n/a',
    '1e3',
    '2.5E-07',
    '-1.25e+21',
    '9e37',
    '5.551115123125783e-17',
    '0.30000000000000004',
    '99999999999999999999999999999999',
    `${' '.repeat(70)}12`,
    ' ',
    '-',
    '12abc',
    'Sales',
    '0,234',
    '1,234',
    '12,-',
    '="12"',
    "'12",
    '１2.５',
    '1，234．5',
    '7\0',
    ...['△1,500', '<12.5>', '(-)3', 'Rs. 1,25,000/-', '\\800', '120 ש"ח', '="1,200.5"'],
    ...['١٢', '٠٫٥', '١٬٢٣٤', '٣4', '۱۲', '१२,३४५.६', '๑e๒', '𝟙𝟚'],
  ),
);
const date = often(
  fc.constantFrom(
    '2023-08-01',
    '2024-02-29',
    '2023-12-31T23:59:00Z',
    '2023-12-31T23:01:02',
    '13/01/2023',
    '02/03/2023 9:15',
  ),
  fc.constantFrom(
    '',
    '01/13/2023',
    '2023-02-30',
    'Aug 5, 2023',
    '23/08/15',
    'Tue Aug 1 10:00:00 UTC 2023',
    'x:y',
    '45139',
    '45139.25',
    '10:00 01/08/2023',
    '01/Aug/2023:10:00:00',
    '20230801103000',
    '2023-08-01 10.30',
    'Tuesday, August 1, 2023 10:00:00 AM',
    'Total',
    ' ',
    '２０２３/08/01',
    '\u200e2023-08-01',
    ...['14/03/2567', '14 มี.ค. 67 10:30', '٢٠٢٣/٠٨/٠١', '="2023-08-01"'],
  ),
);
const note = often(
  fc.constantFrom('North', 'north', 'South', 'ORD-1', 'Tot', ''),
  fc.constantFrom(
    'Total',
    'North Total',
    'Sales',
    'Department',
    ' ',
    '** Summe **',
    '合計',
    '\u200b\u200b\u200b\u200b\u200b\u200bTotal',
    'x\nToys,2023-08-01,9\n',
    '\r',
    '"',
    '""\n"',
    'é'.repeat(70),
    ...['\\', '{"a":"b","c":""}', 'a", "b', '"Total"', '="a,b"'],
  ),
  3,
);
const CELLS = {
  Department: name,
  Sales: number,
  Date: date,
  Note: note,
  Region: note,
  Units: fc.oneof(number, fc.constant('')),
  Kind: name,
};
type Column = keyof typeof CELLS;

const damage = fc.tuple(
  fc.nat(),
  fc.constantFrom(
    ...['"', '"', '\n', '\r', '\r\n', ',', ';', ' ', '\\', '=', '\ufeff', ',,'].map((text) => Buffer.from(text)),
    Buffer.of(0xe9),
  ),
);

function fileOf(columns: Column[], delimiter: string) {
  const cell = (column: Column) =>
    fc
      .tuple(
        CELLS[column],
        often(fc.constant('plain'), fc.constantFrom('quoted', 'quoted', 'padded', 'raw', 'escaped', 'formula')),
      )
      .map(([text, style]) => {
        const quoted = `"${text.replaceAll('"', '""')}"`;
        const needsQuotes = /["\r\n]/.test(text) || text.includes(delimiter);
        const [escaped, formula] = [`"${text.replace(/["\\]/g, '\\$&')}"`, `=${quoted}`];
        return { plain: needsQuotes ? quoted : text, quoted, padded: ` ${quoted} `, raw: text, escaped, formula }[
          style
        ];
      });
  const row = often(
    fc.tuple(...columns.map(cell)).map((cells) => cells.join(delimiter)),
    fc.oneof(
      fc.constantFrom('', columns.join(delimiter)),
      fc.tuple(...columns.slice(0, -1).map(cell)).map((cells) => cells.join(delimiter)),
      fc.tuple(...columns.map(cell), fc.constantFrom('', delimiter, 'x')).map((cells) => cells.join(delimiter)),
    ),
    10,
  );
  // Rows come again, since the kernel takes an unusual one only once the reader has taken another like it.
  const lines = fc
    .tuple(
      fc.array(fc.tuple(row, fc.constantFrom('\n', '\n', '\r\n', '\r')), { maxLength: 50, size: 'max' }),
      fc.nat(30),
    )
    .map(([rows, again]) => [...rows, ...rows.slice(0, again).reverse()]);
  return fc.tuple(lines, fc.array(damage, { maxLength: 4 }), fc.boolean()).map(([rows, damages, cutEnd]) => {
    let body = Buffer.from(
      rows
        .flat()
        .slice(0, cutEnd ? -1 : undefined)
        .join(''),
    );
    for (const [place, bytes] of damages) {
      const at = place % (body.length + 1);
      body = Buffer.concat([body.subarray(0, at), bytes, body.subarray(at)]);
    }
    return Buffer.concat([Buffer.from(`${columns.join(delimiter)}\n`), body]);
  });
}

/** Files full of quoted line breaks, broken quotes, mixed line ends and styles, with options to read them by. */
export const messyFile = fc
  .tuple(fc.subarray<Column>(['Date', 'Note', 'Region']), fc.constantFrom(',', ';', '\t'))
  .chain(([extras, delimiter]) => {
    const columns: Column[] = ['Department', 'Sales', ...extras];
    const options = fc.record(
      {
        delimiter: fc.constant(delimiter),
        normalize: fc.constant('none' as const),
        decimal: fc.constantFrom('.' as const, ',' as const),
        period: fc.constantFrom('week' as const, 'month' as const),
        ...(extras.includes('Date') && { from: fc.constant('2023-03-01'), dateOrder: fc.constant('dmy' as const) }),
        ...(extras.includes('Region') && { filters: fc.constant({ Region: ['North', ''] }) }),
      },
      { requiredKeys: ['delimiter'] },
    );
    const order = fc.shuffledSubarray(columns, { minLength: columns.length });
    return fc.record({ bytes: order.chain((shuffled) => fileOf(shuffled, delimiter)), options });
  });

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('Sales', 'Sales', 'Units', '"units"', '2', '0.125'),
    fc.tuple(tie('expression'), fc.constantFrom(' + ', ' - ', ' * '), tie('expression')).map((parts) => parts.join('')),
    tie('expression').map((inner) => `(-(${inner}))`),
  ),
}));
const measure = often(
  fc.tuple(fc.constantFrom('sum', 'min', 'max', 'mean'), expression).map(([name, inner]) => `${name}(${inner})`),
  fc.constant('count()'),
);
const conditions = fc.record(
  { Region: fc.subarray(['North', '', 'South'], { minLength: 1 }), Department: fc.constant(['toys', 'Café', '']) },
  { requiredKeys: [] },
);

/** As `messyFile`, with every option of a query. */
export const messyQuestion = fc
  .tuple(fc.subarray<Column>(['Date', 'Note']), fc.constantFrom(',', ';', '\t'))
  .chain(([extras, delimiter]) => {
    const columns: Column[] = ['Department', 'Sales', 'Units', 'Region', 'Kind', ...extras];
    const options = fc.record(
      {
        delimiter: fc.constant(delimiter),
        header: fc.constant(true),
        keys: fc.shuffledSubarray(['Department', 'Kind', 'Region'], { minLength: 1 }),
        measures: fc.uniqueArray(measure, { minLength: 1, maxLength: 4 }),
        filters: conditions,
        exclude: conditions,
        negate: conditions,
        blankNames: fc.constantFrom('keep' as const, 'fill' as const),
        normalize: fc.constantFrom('none' as const, 'fold' as const),
        decimal: fc.constantFrom('.' as const, ',' as const),
        period: fc.constant('month' as const),
        ...(extras.includes('Date') && { to: fc.constant('2023-12-31'), dateOrder: fc.constant('dmy' as const) }),
      },
      { requiredKeys: ['delimiter', 'header', 'keys', 'measures'] },
    );
    const order = fc.shuffledSubarray(columns, { minLength: columns.length });
    return fc.record({ bytes: order.chain((shuffled) => fileOf(shuffled, delimiter)), options });
  });

/** A header, then noise made of the bytes that matter to a reader. */
export const noisyFile = fc
  .array(fc.constantFrom(...'""",,,,\n\n\r ab12.-é\\\\='), { maxLength: 600, size: 'max' })
  .map((characters) => ({
    bytes: Buffer.from(`Department,Sales\na,1\n${characters.join('')}`),
    options: { delimiter: ',', quote: '"' },
  }));

export const RUNS = { seed: Number(process.env.SEED ?? 20260101), numRuns: Number(process.env.RUNS ?? 160) };
