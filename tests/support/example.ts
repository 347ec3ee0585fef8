import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './processes.ts';

export const EXAMPLE = join(ROOT, 'examples/sales.csv');

/** The result CSV of the example, added up here in cents so that it owes nothing to the engine. */
export function exampleResult(): string {
  const cents = new Map<string, number>();
  for (const line of readFileSync(EXAMPLE, 'utf8').trim().split('\n').slice(1)) {
    const [department = '', , , sales] = line.split(',');
    cents.set(department, (cents.get(department) ?? 0) + Math.round(Number(sales) * 100));
  }
  const rows = [...cents.keys()].sort().map((name) => `${name},${Number(cents.get(name)) / 100}\n`);
  return `Department Name,Total Number of Sales\n${rows.join('')}`;
}

/** Uploads the example, and gives its job's id. */
export async function uploadExample(url: string): Promise<string> {
  const reply = await fetch(`${url}/api/upload`, { method: 'POST', body: readFileSync(EXAMPLE) });
  if (reply.status !== 202) throw new Error(`The upload got ${reply.status}: ${await reply.text()}`);
  return (await reply.json()).jobId;
}

/** Follows a job to its end, and gives its result CSV. */
export async function resultOf(url: string, id: string): Promise<string> {
  await (await fetch(`${url}/api/status/${id}`)).text();
  return (await fetch(`${url}/api/download/${id}`)).text();
}
