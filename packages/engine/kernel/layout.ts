// Where everything lies in the kernel's memory. The host learns what it needs from the module's exports.

// An entry of a table fills one cache line, and begins with its key.
export const KEY_BYTES: usize = 32;
/** Names: the two near sums, and the address of the two far ones or 0. See amounts.ts. */
export const NEAR_SUMS: usize = 32;
export const FAR_SUMS: usize = 52;
/** Dates: the number of the period. */
export const PERIOD: usize = 32;
/** Shapes: multipliers that join pairs of digits and give them the sign, and the rows that were filtered. */
export const WEIGHTS: usize = 32;
export const FILTERED_HITS: usize = 52;
export const TAG: usize = 48;
export const HITS: usize = 56;
/** The host's verdict on the cell: a date's day, and any of the flags below. A name's becomes its latest day. */
export const VALUE: usize = 60;
export const ENTRY_BYTES: usize = 64;

// A shape goes on for two more lines.
/** For each of a cell's first 16 bytes, the lowest that fits the shape, and how far above that it may be. */
export const LOWEST: usize = 64;
export const SPANS: usize = 80;
export const SHUFFLES: usize = 96;
export const SHAPE_BYTES: usize = 192;

/** The shape has digits that its first shuffle does not reach. */
export const WIDE: i32 = 1 << 29;
export const FILTERED: i32 = 1 << 30;
export const HAND_OVER: i32 = -1;

// Entries of no table.
/** Empty slots point here. It matches no key, and its verdict is HAND_OVER. */
export const NO_ENTRY: usize = 0;
/** The date of every row in a table without dates. */
export const BLANK_ENTRY: usize = 192;
/** The name of every row that a filter leaves out. */
export const FILTERED_ENTRY: usize = 256;

export const SEEDS: usize = 320;
export const SEED_BYTES: usize = 48;
/** Room for a key. */
export const SCRATCH: usize = 368;

/** The tables' descriptors. */
export const NAMES: usize = 416;
export const DATES: usize = 432;
export const SHAPES: usize = 448;
export const FILTERS: usize = 464;
export const LABELS: usize = 480;

/** Constant vectors lie in memory, as V8 would build a literal one anew in every turn of a loop. */
export const VECTORS: usize = 512;

/** Room for 64. */
export const FILTER_COLUMNS: usize = 704;

/** Rows are taken a stretch at a time. A row longer than the longest stretch is left to the reader. */
export const MAX_STRETCH: usize = 32 << 10;
/** Not a multiple of the page size, or the lists would compete for the same lines of the cache. */
const LIST_BYTES: usize = 4 * MAX_STRETCH + 1472;

/** Places of 16 bits, counted from the byte before the stretch, which is the first in the list. */
export const SEPARATORS: usize = 1024;
/** The same, for the used cells alone, when rows differ in their number of separators. */
export const EVENED_SEPARATORS: usize = SEPARATORS + LIST_BYTES;
/** Addresses in the window. */
export const QUOTED_BREAKS: usize = EVENED_SEPARATORS + LIST_BYTES;

// Lists with an item of 32 bits for each row of the stretch.
export const ROW_DATES: usize = QUOTED_BREAKS + LIST_BYTES;
export const ROW_NAMES: usize = ROW_DATES + LIST_BYTES;

/** For a cell's length and first byte, the shape that such a cell last had. */
export const LAST_SHAPES: usize = ROW_NAMES + LIST_BYTES;
export const LAST_SHAPES_BYTES: usize = 16 << 10;
/** For each set of 16 bits, the places of its lowest eight, a byte each. */
export const BIT_PLACES: usize = LAST_SHAPES + LAST_SHAPES_BYTES;
/** For each length, a mask of a key's size. Those for a length that is too great are zeros, and never written. */
export const KEY_MASKS: usize = BIT_PLACES + (8 << 16);

/** The bytes to read. The tables' heap follows it. */
export const WINDOW: usize = KEY_MASKS + KEY_BYTES * (MAX_STRETCH + 64);
