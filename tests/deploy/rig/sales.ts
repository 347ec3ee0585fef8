const HEADER = 'Department,Date,Sales\n';
const PAIR = 'Books,2024-01-31,0.10\nToys,2024-02-29,3\n';
const PAIRS_IN_CHUNK = 16_384;

/** A sales file of about `bytes`, and the totals that it must give. */
export function sales(bytes) {
  const pairs = Math.ceil(bytes / PAIR.length);
  return {
    size: HEADER.length + pairs * PAIR.length,
    totals: [
      { department: 'Books', total: pairs / 10, rows: pairs },
      { department: 'Toys', total: pairs * 3, rows: pairs },
    ],
    text: () => HEADER + PAIR.repeat(pairs),
    *chunks() {
      yield Buffer.from(HEADER);
      const chunk = Buffer.from(PAIR.repeat(PAIRS_IN_CHUNK));
      for (let left = pairs; left > 0; left -= PAIRS_IN_CHUNK) yield chunk.subarray(0, left * PAIR.length);
    },
  };
}

/** Waits for the job, and gives its totals in the form of `sales().totals`. */
export async function totalsOf(client, id) {
  await client.wait(id);
  const { data } = await client.analysis(id);
  return data.map(({ department, total, rows }) => ({ department, total, rows }));
}
