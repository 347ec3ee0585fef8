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

/** Up to 15 bytes more are copied. For a short text this is faster than `memory.copy`, which calls out of the module. */
export function copyBytes(to: usize, from: usize, length: usize): void {
  for (let at: usize = 0; at < length; at += 16) v128.store(to + at, v128.load(from + at));
}
