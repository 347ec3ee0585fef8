// Memory for the tables. Nothing is freed until all is.

export let heapEnd: usize = 0;

export function resetHeap(start: usize): void {
  heapEnd = (start + 63) & ~63;
}

/** Zeros, on cache lines of their own. */
export function allocate(bytes: usize): usize {
  const start = heapEnd;
  heapEnd += (bytes + 63) & ~63;
  const missing = <i32>(heapEnd >> 16) + 1 - memory.size();
  if (missing > 0 && memory.grow(max(missing, memory.size() >> 1)) < 0) unreachable();
  memory.fill(start, 0, bytes);
  return start;
}
