import fc from 'fast-check';

export interface RandomReport {
  text: string;
  /** In cents, by department and by section. */
  departments: Record<string, number>;
  sections: Record<string, number>;
  grandTotal: number | undefined;
  sales: number;
  hasHeadings: boolean;
}

const NAMES = ['Toys', 'Books', 'Garden', 'Kitchen', 'Sports', 'Music', 'Tools', 'Shoes'];
const WORDS = ['Zork', 'Plugh', 'Quux', 'Frotz', 'Blorp', 'Xyzzy'];

function dice(seed: number) {
  let state = seed;
  return (limit: number) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
}

/** A table of sales set out as a report. Its totals are labelled in words of no language. */
export const randomReports: fc.Arbitrary<RandomReport> = fc
  .record({
    seed: fc.integer({ min: 1, max: 2 ** 30 }),
    regions: fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 40, max: 70 })),
    longestGroup: fc.constantFrom(4, 12, 40),
    nested: fc.boolean(),
    hasHeadings: fc.boolean(),
    hasDates: fc.boolean(),
    hasItems: fc.boolean(),
    totalsAbove: fc.boolean(),
    labels: fc.constantFrom('before', 'after', 'alone'),
    grand: fc.constantFrom('none', 'known', 'unknown'),
    pageLength: fc.constantFrom(0, 0, 17, 50),
    refunds: fc.boolean(),
    european: fc.boolean(),
    words: fc.shuffledSubarray(WORDS, { minLength: 3 }),
  })
  .map((style) => {
    const below = dice(style.seed);
    const money = (cents: number) => (cents / 100).toFixed(2).replace('.', style.european ? ',' : '.');
    const line = (name: string, date: string, item: string, amount: string) =>
      [name, ...(style.hasDates ? [date] : []), ...(style.hasItems ? [item] : []), amount].join(
        style.european ? ';' : ',',
      );
    const label = (word: string, name: string) =>
      ({ before: `${word} ${name}`, after: `${name} ${word}`, alone: word })[style.labels];
    const totalled = (rows: string[], text: string, cents: number) =>
      style.totalsAbove ? [line(text, '', '', money(cents)), ...rows] : [...rows, line(text, '', '', money(cents))];

    const departments: Record<string, number> = {};
    const sections: Record<string, number> = {};
    let body: string[] = [];
    let [all, sales] = [0, 0];
    for (let region = 0; region < style.regions; region++) {
      const section = `Area ${String.fromCharCode(65 + (region % 26))}${'x'.repeat(region / 26)}`;
      const rows: string[] = [];
      sections[section] = 0;
      for (const name of NAMES.slice(below(3), 5 + below(4))) {
        const amounts = Array.from({ length: 1 + below(style.longestGroup) + Number(sales === 0) }, () => {
          return (100 + below(90_000)) * (style.refunds && below(9) === 0 ? -1 : 1);
        });
        const sum = amounts.reduce((a, b) => a + b);
        const day = () => `2024-03-${13 + below(15)}`;
        const sold = amounts.map((cents) => line(name, day(), `Item ${below(50)}`, money(cents)));
        rows.push(...totalled(sold, label(style.words[0], name), sum));
        departments[name] = (departments[name] ?? 0) + sum;
        sections[section] += sum;
        sales += amounts.length;
      }
      all += sections[section];
      if (style.hasHeadings) body.push(line(section, '', '', ''));
      body.push(...(style.nested ? totalled(rows, label(style.words[1], section), sections[section]) : rows));
    }
    if (style.grand !== 'none') body = totalled(body, style.grand === 'known' ? 'Grand Total' : style.words[2], all);

    const header = line('Department', 'Date', 'Item', 'Sales');
    const pageTop = (page: number) => [`Sales journal - page ${page}`, header];
    const paged = body.flatMap((row, at) =>
      at > 0 && at % style.pageLength === 0 ? ['', ...pageTop(at / style.pageLength + 1), row] : [row],
    );
    return {
      text: `${[...pageTop(1), ...paged].join('\n')}\n`,
      departments,
      sections,
      sales,
      grandTotal: style.grand === 'none' ? undefined : all,
      hasHeadings: style.hasHeadings,
    };
  });

const DAMAGE: ((cell: string) => string)[] = [
  (cell) => `"${cell}"`,
  (cell) => `  ${cell} `,
  (cell) => ` " ${cell}\t" `,
  (cell) => `="${cell}"`,
  (cell) => `\ufeff${cell}`,
  (cell) => `\u00a0${cell.toUpperCase()}`,
  (cell) => `${cell}é`,
  () => '',
  () => 'Total',
  () => 'Department',
  () => 'Sales',
  () => 'Soma',
];

/** A report with some cells damaged past its sample, where only rules apply, and a question about it. */
export const damagedReports = fc
  .record({
    report: randomReports.filter(({ sales }) => sales > 1100),
    seed: fc.integer({ min: 1, max: 2 ** 30 }),
    options: fc.constantFrom(
      {},
      { groupBy: '#section' },
      { keys: ['Department', '#section'], blankNames: 'fill' },
      { keys: ['#section'], measures: ['count()', 'sum(Sales)'], blankNames: 'keep' },
      { exclude: { Department: 'Toys' }, blankNames: 'fill' },
    ),
  })
  .map(({ report: { text }, seed, options }) => {
    const below = dice(seed);
    const damage = (cell: string) => DAMAGE[below(10 * DAMAGE.length)]?.(cell) ?? cell;
    const cell = text.includes(';') ? /[^;]+/g : /[^,]+/g;
    const lines = text.split('\n').map((line, at) => (at < 1000 ? line : line.replace(cell, damage)));
    return { bytes: lines.join('\n'), options };
  });
