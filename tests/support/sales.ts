import { open } from 'node:fs/promises';

export type Shape = keyof ReturnType<typeof shapesOf>;
type Below = (limit: number) => number;

const NAMES = (
  'Electronics,Clothing,Home,Books,Toys,Garden,Sports,Automotive,Beauty,Grocery,Men Clothing,Office Supplies,' +
  'Pet Care,Music,Outdoor And Garden Furniture'
).split(',');
const ISO_DAYS = Array.from({ length: 730 }, (_, day) =>
  new Date(Date.UTC(2023, 0, 1 + day)).toISOString().slice(0, 10),
);
const DOTTED_DAYS = ISO_DAYS.map((day) => day.split('-').reverse().join('.'));

const money = (cents: number, mark: string): string =>
  `${Math.floor(cents / 100)}${mark}${String(cents % 100).padStart(2, '0')}`;

function xorshift(): Below {
  let state = 12345;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
}

function shapesOf(below: Below) {
  const pick = (list: string[]): string => list[below(list.length)] as string;
  const narrow = {
    header: 'Department Name,Date,Number of Sales\n',
    name: () => pick(NAMES),
    cents: () => below(1000) * 100,
    row: (name: string, cents: number, _: number) => `${name},${pick(ISO_DAYS)},${cents / 100}\n`,
  };
  const wideWith = ({ date = () => pick(ISO_DAYS), amount = (cents: number) => money(cents, '.') }) => ({
    ...narrow,
    header: 'Order ID,Date,Customer,Department Name,Product,Note,Region,Number of Sales,Discount\n',
    cents: () => below(200_000),
    row: (name: string, cents: number, index: number) =>
      `ORD-${index},${date()},"Customer ${below(50_000)}, Ltd",${name},"Item ${below(9999)} 24"" panel",` +
      `${below(50) ? 'none' : '"left at door\nring twice"'},Region ${below(8)},${amount(cents)},0.${below(4)}\n`,
  });
  const moneyOrBlank = (cents: number): string => (cents ? money(cents, '.') : '');
  const isBlank = (): boolean => below(10) < 6;
  return {
    narrow,
    many: { ...narrow, name: () => `Store ${below(1_000_000)}` },
    wide: wideWith({}),
    // As `wide`, with six cells in ten of one column blank.
    'few-dates': wideWith({ date: () => (isBlank() ? '' : pick(ISO_DAYS)) }),
    'few-amounts': { ...wideWith({ amount: moneyOrBlank }), cents: () => (isBlank() ? 0 : 1 + below(200_000)) },
    'few-names': { ...wideWith({}), name: () => (isBlank() ? '' : pick(NAMES)) },
    'no-amounts': { ...wideWith({ amount: () => 'n/a' }), cents: () => 0 },
    european: {
      ...narrow,
      header: 'Department Name;Date;Number of Sales\r\n',
      cents: () => below(500_000),
      row: (name: string, cents: number) =>
        `${name};${pick(DOTTED_DAYS)};${money(cents, ',').replace(/(\d)(\d{3},)/, '$1.$2')} €\r\n`,
    },
    // One row in ten has no date, and one in twenty no amount.
    gappy: {
      ...narrow,
      cents: () => (below(20) ? 1 + below(200_000) : 0),
      row: (name: string, cents: number) => `${name},${below(10) ? pick(ISO_DAYS) : ''},${moneyOrBlank(cents)}\n`,
    },
    // A shop's order lines: a time in each date, unpaid orders with none, and sales that are quantity times price.
    orders: {
      ...narrow,
      header: 'Order,Date,Status,Department Name,Region,Item,Quantity,Unit Price,Number of Sales,Tax,Currency,Note\n',
      cents: () => 60 * (1 + below(5000)),
      row(name: string, cents: number, index: number) {
        const [quantity, paid] = [1 + below(6), below(12) > 0];
        const time = [24, 60, 60].map((limit) => String(below(limit)).padStart(2, '0')).join(':');
        const payment = paid ? `${pick(ISO_DAYS)} ${time},paid` : ',pending';
        const amounts = [cents / quantity, cents, cents / 5].map((each) => money(each, '.'));
        return `#${1000 + index},${payment},${name},Region ${below(8)},"Item ${below(9999)}, size ${below(9)}",${quantity},${amounts},USD,\n`;
      },
    },
  };
}

/** Writes a repeatable sales file. Returns its exact totals, as `totalExact` spells them. */
export async function makeSales(shape: Shape, rows: number, path: string): Promise<Record<string, string>> {
  const { header, name, cents, row } = shapesOf(xorshift())[shape];
  const totals = new Map<string, number>();
  const file = await open(path, 'w');
  let text = header;
  for (let index = 0; index < rows; index++) {
    const [department, amount] = [name(), cents()];
    if (department) totals.set(department, (totals.get(department) ?? 0) + amount);
    text += row(department, amount, index);
    if (text.length < 1 << 20) continue;
    await file.writeFile(text);
    text = '';
  }
  await file.writeFile(text);
  await file.close();
  return Object.fromEntries(
    [...totals].map(([department, sum]) => [department, money(sum, '.').replace(/\.?0*$/, '')]),
  );
}
