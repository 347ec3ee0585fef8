// Memory for the program, tables and lists. Nothing is freed until all is.

export let heapEnd: usize = 0;

export function resetHeap(start: usize): void {
  if (heapEnd > start) memory.fill(start, 0, heapEnd - start);
  heapEnd = (start + 63) & ~63;
}

/** Zeros, on cache lines of their own. A load may run a little past them. */
export function allocate(bytes: usize): usize {
  const start = heapEnd;
  heapEnd += (bytes + 63) & ~63;
  const missing = <i32>((heapEnd + 64) >> 16) + 1 - memory.size();
  if (missing > 0 && memory.grow(max(missing, memory.size() >> 1)) < 0) unreachable();
  return start;
}
