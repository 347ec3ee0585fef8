/** Groups items, to bound how many are handled at once. The default size suits requests to the store. */
export async function* batches<Item>(items: Iterable<Item> | AsyncIterable<Item>, size = 32): AsyncGenerator<Item[]> {
  let batch: Item[] = [];
  for await (const item of items) {
    if (batch.push(item) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
