// Random files and questions. Each question is written twice: as Tallyline's options, and as SQL.
import fc from 'fast-check';

/** The places of each column of numbers. */
export const NUMBERS = { Quantity: 0, 'Unit Price': 2, Fee: 2, Weight: 3, Balance: 2 };
const NAMES = {
  Shop: ['North', 'South', 'Home, Garden', 'Café', '24" Screens'],
  Item: Array.from({ length: 12 }, (_, index) => `Item ${index}`),
  Channel: ['Web', 'Phone'],
  Kind: ['Sale', 'Refund', 'Gift'],
};
const HEADER = ['Id', 'Date', ...Object.keys(NAMES), ...Object.keys(NUMBERS)];
const PERIODS = {
  day: "strftime(day, '%Y-%m-%d')",
  week: "strftime(day, '%G-W%V')",
  month: "strftime(day, '%Y-%m')",
  quarter: "year(day) || '-Q' || quarter(day)",
  year: 'year(day)::VARCHAR',
};

/** `units` of the given decimal place, with no zeros trailing. */
export function decimal(units: bigint, places: number) {
  const digits = String(units < 0n ? -units : units).padStart(places + 1, '0');
  const point = digits.length - places;
  return `${units < 0n ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, '');
}

const oneIn = (odds, rare, usual) => fc.oneof({ arbitrary: rare, weight: 1 }, { arbitrary: usual, weight: odds - 1 });
const maybe = (arbitrary) => oneIn(2, fc.constant(undefined), arbitrary);
const orBlank = (cell) => oneIn(6, fc.constant(''), cell);
const oneOf = (values) => fc.constantFrom(...values);
const number = (name) => {
  // Balances are too large for a double, and their sums for 64 bits.
  const most = name === 'Balance' ? 10n ** 19n : 10n ** BigInt(NUMBERS[name] + 2);
  return fc.bigInt(-most / 4n, most).map((units) => decimal(units, NUMBERS[name]));
};
const day = fc.nat(500).map((days) => new Date(Date.UTC(2023, 11, days)).toISOString().slice(0, 10));

const row = fc.tuple(
  orBlank(day),
  ...Object.values(NAMES).map((names) => orBlank(oneOf(names))),
  ...Object.keys(NUMBERS).map((name) => oneIn(40, fc.constant('n/a'), orBlank(number(name)))),
);
const quoted = (cell) => (/[",]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
const FULL_ROW = ['2024-01-01', ...Object.values(NAMES).map(([name]) => name), '1', '2.5', '0.75', '0.125', '7.5'];

export const files = fc
  .array(row, { minLength: 800, maxLength: 1500 })
  .map((rows) => [HEADER, ...[FULL_ROW, ...rows].map((cells, index) => [`R${index}`, ...cells])])
  .map((lines) => lines.map((cells) => `${cells.map(quoted)}\n`).join(''));

// An expression is its `text`, its `sql`, and the `columns` that it reads.
const column = (names) =>
  fc.tuple(oneOf(names), fc.nat(2)).map(([name, spelling]) => ({
    text: [name.includes(' ') ? `"${name}"` : name, `"${name}"`, `#${HEADER.indexOf(name) + 1}`][spelling],
    sql: `try_cast("${name}" AS DECIMAL(38, ${NUMBERS[name]}))`,
    columns: [name],
  }));
const constant = oneOf(['1', '2', '100', '0.5', '1.19', '0.075']).map((text) => ({
  text,
  sql: `${text}::DECIMAL(38, 3)`,
  columns: [],
}));
const smallColumn = column(Object.keys(NUMBERS).filter((name) => name !== 'Balance'));
const anyColumn = column(Object.keys(NUMBERS));

const product = (factors) => ({
  text: factors.map(({ text }) => text).join(' * '),
  sql: factors.map(({ sql }) => sql).join(' * '),
  columns: factors.flatMap(({ columns }) => columns),
});

/** Terms joined by + and -. A blank term is zero so long as some term that reads a column has a value. */
const chainOf = (term) =>
  fc.array(fc.tuple(oneOf(['+', '-']), term), { minLength: 1, maxLength: 3 }).map((signed) => {
    const joined = (write) => signed.map(([sign, each], index) => `${index ? ` ${sign} ` : ''}${write(each)}`).join('');
    const reading = signed.map(([, each]) => each).filter(({ columns }) => columns.length > 0);
    const hasValue = reading.map(({ sql }) => `${sql} IS NOT NULL`).join(' OR ') || 'true';
    return {
      text: joined(({ text }) => text),
      sql: `(CASE WHEN ${hasValue} THEN ${joined(({ sql }) => `coalesce(${sql}, 0)`)} END)`,
      columns: reading.flatMap(({ columns }) => columns),
    };
  });

const bracketed = chainOf(oneIn(3, constant, smallColumn)).map((chain) => ({ ...chain, text: `(${chain.text})` }));
const factor = fc.oneof(smallColumn, constant, bracketed);
const term = fc.oneof(
  anyColumn,
  factor,
  fc.tuple(anyColumn, factor).map(product),
  fc.tuple(factor, factor, factor).map(product),
);
const expression = oneIn(3, anyColumn, chainOf(term)).filter(({ columns }) => columns.length > 0);
const measure = fc.record({ fn: oneOf(['sum', 'min', 'max', 'mean', 'count']), of: expression });

/** Values of one or two columns, as `filters`, `exclude` and `negate` take them. */
const selectionOf = (columns) =>
  fc
    .subarray(columns, { minLength: 1, maxLength: Math.min(2, columns.length) })
    .chain((chosen) =>
      fc.record(
        Object.fromEntries(
          chosen.map((name) => [name, fc.subarray([...NAMES[name], ''], { minLength: 1, maxLength: 2 })]),
        ),
      ),
    );

export const questions = fc
  .record({
    keys: fc.shuffledSubarray(Object.keys(NAMES), { minLength: 1 }),
    blankNames: maybe(oneOf(['skip', 'keep', 'fill'])),
  })
  .chain(({ keys, blankNames }) => {
    const unfilled = Object.keys(NAMES).filter((name) => blankNames !== 'fill' || !keys.includes(name));
    const selection = unfilled.length > 0 ? maybe(selectionOf(unfilled)) : fc.constant(undefined);
    return fc.record({
      keys: fc.constant(keys),
      blankNames: fc.constant(blankNames),
      measures: fc.array(measure, { minLength: 1, maxLength: 5 }),
      filters: selection,
      exclude: selection,
      negate: selection,
      period: maybe(oneOf(Object.keys(PERIODS))),
    });
  });

export function optionsOf({ measures, ...others }) {
  return {
    ...Object.fromEntries(Object.entries(others).filter(([, value]) => value)),
    measures: measures.map(({ fn, of }, index) => `${fn}(${fn === 'count' ? '' : of.text}) as M${index}`),
    date: 'Date',
  };
}

const matches = (selection) =>
  Object.entries(selection ?? {})
    .map(([name, values]) => `coalesce("${name}", '') IN (${values.map((value) => `'${value}'`)})`)
    .join(' AND ') || 'false';

/** Over a table `sales` of text, gives each group's `keys`, `period`, `rows`, `figures` and their `counts`. */
export function sqlOf({ keys, measures, blankNames = 'skip', filters, exclude, negate, period }) {
  const key = (name) =>
    ({
      skip: `"${name}"`,
      keep: `coalesce("${name}", '')`,
      fill: `last_value("${name}" IGNORE NULLS) OVER (ORDER BY rowid)`,
    })[blankNames];
  const value = ({ fn, of }) =>
    fn === 'count' ? '1' : `(CASE WHEN ${matches(negate)} THEN -1 ELSE 1 END) * (${of.sql})`;
  const read = measures.flatMap(({ fn, of }) => (fn === 'count' ? [] : of.columns));
  const counted = [
    filters ? matches(filters) : 'true',
    `NOT (${matches(exclude)})`,
    'list_count(keys) = len(keys)',
    ...read.map((name) => `"${name}" IS DISTINCT FROM 'n/a'`),
    `(${measures.map((_, index) => `v${index} IS NOT NULL`).join(' OR ')})`,
  ];
  return `
    SELECT keys, ${period ? PERIODS[period] : 'NULL'} AS period, count(*)::INTEGER AS rows,
      [${measures.map(({ fn }, index) => `${fn === 'mean' ? 'sum' : fn}(v${index})::VARCHAR`)}] AS figures,
      [${measures.map((_, index) => `count(v${index})::INTEGER`)}] AS counts
    FROM (
      SELECT *, [${keys.map(key)}] AS keys, "Date"::DATE AS day, ${measures.map((each, index) => `${value(each)} AS v${index}`)}
      FROM sales
    )
    WHERE ${counted.join(' AND ')} GROUP BY 1, 2`;
}
