import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { zipOf } from '../../packages/formats/src/testing/workbook.ts';

export interface Sale {
  name: string;
  /** YYYY-MM-DD */
  day: string;
  cents: bigint;
}

const plain = (cents: bigint) => {
  const digits = (cents < 0n ? -cents : cents).toString().padStart(3, '0');
  return [cents < 0n ? '-' : '', digits.slice(0, -2), digits.slice(-2)] as const;
};
const money =
  (group: string, mark: string, dress = (figure: string, sign: string) => sign + figure) =>
  (cents: bigint) => {
    const [sign, whole, fraction] = plain(cents);
    return dress(whole.replace(/\B(?=(\d{3})+$)/g, group) + mark + fraction, sign);
  };

/** All of them fit windows-1252. */
export const NUMBER_STYLES = {
  plain: money('', '.'),
  'a decimal comma': money('', ','),
  'commas and a point': money(',', '.'),
  'points and a comma': money('.', ','),
  'no-break spaces and euros': money('\u00a0', ',', (figure, sign) => `${sign}${figure}\u00a0€`),
  'Swiss francs': money("'", '.', (figure, sign) => `CHF ${sign}${figure}`),
  dollars: money(',', '.', (figure, sign) => `${sign}$${figure}`),
  accounting: money(',', '.', (figure, sign) =>
    figure === '0.00' ? ' $-   ' : sign ? ` $(${figure})` : ` $${figure} `,
  ),
  'a trailing sign': money('.', ',', (figure, sign) => figure + sign),
  'an exponent': (cents: bigint) => `${cents}E-2`,
};

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const dated = (spell: (year: string, month: string, date: string) => string) => (day: string) =>
  spell(...(day.split('-') as [string, string, string]));

export const DATE_STYLES = {
  ISO: (day: string) => day,
  'ISO with a time and zone': (day: string) => `${day}T23:30:00-08:00`,
  compact: dated((y, m, d) => y + m + d),
  'year first': dated((y, m, d) => `${y}/${+m}/${+d}`),
  'day first': dated((y, m, d) => `${d}/${m}/${y}`),
  'day first with points': dated((y, m, d) => `${d}.${m}.${y} 09:15`),
  'month first': dated((y, m, d) => `${+m}/${+d}/${y} 1:05:00 PM`),
  'short month names': dated((y, m, d) => `${d}-${MONTHS[+m - 1].slice(0, 3)}-${y.slice(2)}`),
  'long month names': dated((y, m, d) => `${MONTHS[+m - 1]} ${+d}, ${y}`),
};

export interface Saving {
  delimiter?: string;
  lineEnd?: string;
  quoteAll?: boolean;
  padding?: string;
  /** Each row as one quoted cell. */
  wrapped?: boolean;
  sepLine?: boolean;
  noFinalLineEnd?: boolean;
  charset?: string;
  bom?: boolean;
  container?: 'gzip' | 'zip';
}

const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;

export function save(rows: string[][], saving: Saving = {}): Uint8Array {
  const { delimiter = ',', lineEnd = '\n', padding = '', charset = 'utf-8' } = saving;
  const cell = (text: string) =>
    saving.quoteAll || text.includes(delimiter) || /["\r\n]/.test(text) ? quoted(text) : text;
  const lines = rows.map((row) => row.map(cell).join(padding + delimiter + padding));
  const text = [...(saving.sepLine ? [`sep=${delimiter}`] : []), ...(saving.wrapped ? lines.map(quoted) : lines)].join(
    lineEnd,
  );
  const bytes = iconv.encode(text + (saving.noFinalLineEnd ? '' : lineEnd), charset, { addBOM: saving.bom });
  return saving.container === 'gzip' ? gzipSync(bytes) : saving.container ? zipOf({ 'sales.csv': bytes }) : bytes;
}

/** The right answer, worked out apart from the engine. */
export function expected(sales: Sale[]) {
  const sums = new Map<string, bigint>();
  const dates: Record<string, string> = {};
  for (const { name, day, cents } of sales) {
    sums.set(name, (sums.get(name) ?? 0n) + cents);
    if (day > (dates[name] ?? '')) dates[name] = day;
  }
  const totals = Object.fromEntries(
    [...sums].map(([name, cents]) => [name, NUMBER_STYLES.plain(cents).replace(/\.00$|0$/, '')]),
  );
  return { totals, dates };
}
