// Where everything lies in the kernel's memory. The host learns what it needs from the module's exports.

// An entry of a table fills one cache line. It begins with the first 16 bytes of its key.
/** Names: four sums, of eight digits each. See amounts.ts. */
export const SUMS: usize = 16;
/** Dates: the number of the period, and 1 if `from` or `to` leaves the day out. */
export const PERIOD: usize = 16;
export const EXCLUDED: usize = 20;
/** Shapes: 1 or -1, twice over, and 1 if it takes more than the first shuffle. */
export const SIGNS: usize = 16;
export const WIDE: usize = 32;
export const LENGTH: usize = 48;
export const TAG: usize = 52;
export const HITS: usize = 56;
/** The host's verdict on the cell, or HAND_OVER. For a name it then becomes the latest day. */
export const VALUE: usize = 60;
/** Shapes have a second cache line, with four shuffles. */
export const SHUFFLES: usize = 64;

export const HAND_OVER: i32 = -1;

// An empty slot points at address 0, where an entry lies that matches no key. The blank entry stands in for a date.
export const BLANK_ENTRY: usize = 64;
/** 32 bytes of ones and 32 of zeros: a load from the middle masks a key to its length. */
export const KEY_MASKS: usize = 128;
export const SEEDS: usize = 192;
export const SEED_BYTES: usize = 32;
export const SCRATCH: usize = 224;

/** The tables' descriptors. */
export const NAMES: usize = 256;
export const DATES: usize = 272;
export const SHAPES: usize = 288;
export const FILTERS: usize = 304;
export const LABELS: usize = 320;

/** Constant vectors lie in memory, as V8 would build a literal one anew in every turn of a loop. */
export const VECTORS: usize = 352;

/** Room for 64. */
export const FILTER_COLUMNS: usize = 512;

/** Rows are taken a stretch at a time. A row longer than the longest stretch is left to the reader. */
export const MAX_STRETCH: usize = 64 << 10;
/** Not a multiple of the page size, or the lists would compete for the same lines of the cache. */
const LIST_BYTES: usize = 4 * MAX_STRETCH + 1472;

/** Addresses in the window. The slot before the first separator holds the address before the stretch. */
export const SEPARATORS: usize = 1024;
export const QUOTED_BREAKS: usize = SEPARATORS + LIST_BYTES;

// Lists with an item for each row of the stretch.
/** The slot of the separator before the row's first cell. */
export const ROWS: usize = QUOTED_BREAKS + LIST_BYTES;
export const ROW_DATES: usize = ROWS + LIST_BYTES;
export const ROW_SHAPES: usize = ROW_DATES + LIST_BYTES;
export const ROW_NAMES: usize = ROW_SHAPES + LIST_BYTES;
/** 0, 1 if a filter leaves the row out, or HAND_OVER. */
export const ROW_VERDICTS: usize = ROW_NAMES + LIST_BYTES;

/** The bytes to read. The tables' heap follows it. */
export const WINDOW: usize = ROW_VERDICTS + LIST_BYTES;
