import type { Tallyline } from '@tallyline/client';

const DEPARTMENTS = ['Books', 'Garden', 'Toys'];

/** A file of about `bytes` in which every row counts, and its totals. Each seed gives other totals. */
export function makeSales(bytes: number, seed = 0) {
  const lines = ['Department Name,Date,Number of Sales\n'];
  const totals = Object.fromEntries(DEPARTMENTS.map((name) => [name, 0]));
  for (let row = 0, size = 0; size < bytes; row++) {
    const department = DEPARTMENTS[row % 3];
    const amount = ((row * 7919) % 1000) + seed + 1;
    totals[department] += amount;
    size += lines[lines.push(`${department},2025-0${1 + (row % 9)}-15,${amount}\n`) - 1].length;
  }
  const rows = Object.entries(totals).map(([name, total]) => `${name},${total}\n`);
  return { file: Buffer.from(lines.join('')), result: `Department Name,Total Number of Sales\n${rows.join('')}` };
}

export async function resultOf(client: Tallyline, id: string) {
  await client.wait(id);
  return (await client.download(id)).text();
}
