import { startSite } from '../support/site.ts';

const HEADER = 'Department Name,Date,Number of Sales\n';

export const csv = (...rows: string[]) => `${HEADER}${rows.join('\n')}\n`;

export const SALES = `Department Name,Date,Region,Number of Sales
Toys,2025-01-15,East,0.10
toys,2025-02-15,West,0.20
Café,2025-01-20,East,1200.50
Garden,2025-03-01,North,300
Café,2025-03-31,West,99.20
`;

export const FAULTY = csv(
  'Toys,2025-01-15,100',
  'Toys,2025-01-16,ask Sam',
  ',2025-01-17,5',
  'Garden,someday,20',
  'Returns,2025-02-03,-45.50',
  'Total,,74.50',
);
export const UNCLEAR_NUMBERS = 'Department;Sales\nToys;1.234\nToys;2.500\n';
export const UNCLEAR_DATES = csv('Toys,01/02/2025,1', 'Toys,01/03/2025,2');

/** A till's report: a title, no usual column names, and its own grand total on line 10. */
export const ORDERS = `Orders of the spring quarter

Invoice ID,Product line,City,Date,Unit price,Quantity,Total
A-101,Tea,Leeds,2025-03-14,2.50,4,10.00
A-102,Tea,York,2025-03-20,3.10,3,9.30
A-103,Coffee,Leeds,2025-04-15,8.00,5,40.00
A-104,Coffee,York,2025-04-22,7.25,2,14.50
A-105,Cocoa,Leeds,2025-05-16,4.00,1,4.00
A-106,Coffee,Leeds,2025-05-28,8.10,7,56.70
Total,,,,,22,134.50
`;
export const CURRENCIES = 'Department,Currency,Sales\nToys,EUR,10.50\nToys,USD,20\nGarden,EUR,7\nGarden,USD,1.25\n';
export const PICTURE = Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex');

/** Department n sells n. */
export const manyDepartments = (count: number) =>
  HEADER +
  Array.from(
    { length: count },
    (_, at) => `Shop ${String(at + 1).padStart(5, '0')},2025-0${(at % 9) + 1}-15,${at + 1}\n`,
  ).join('');

/** Each row sells 1, and takes 18 bytes. */
export const manyRows = (count: number) => HEADER + 'Toys,2025-01-15,1\n'.repeat(count);

/** A link to a file of 200,000 sales whose second half is held back, which keeps its job running until `finish`. */
export async function heldLink() {
  const body = Buffer.from(manyRows(200_000));
  const half = body.length >> 1;
  let finish = () => {};
  const finished = new Promise<void>((resolve) => {
    finish = resolve;
  });
  const site = await startSite(async (response) => {
    response.writeHead(200, { 'content-length': body.length }).write(body.subarray(0, half));
    await finished;
    response.end(body.subarray(half));
  });
  return { url: `${site.url}/held.csv`, finish };
}
