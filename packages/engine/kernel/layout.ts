// Where everything lies in the kernel's memory. The host imports what it needs to know from the module's exports.

/** 32 bytes of ones and 32 of zeros: a load from the middle masks a key to its length. */
export const KEY_MASKS: usize = 0;
export const SEEDS: usize = 64;
export const SEED_BYTES: usize = 48;

/** The tables' descriptors. */
export const NAMES: usize = 128;
export const DATES: usize = 144;
export const SHAPES: usize = 160;
export const FILTERS: usize = 176;
export const LABELS: usize = 192;

/** Rows are found a stretch at a time. A row longer than the longest stretch is left to the reader. */
export const MAX_STRETCH: usize = 64 << 10;
const LIST_BYTES: usize = 4 * (MAX_STRETCH + 256);

/** Room for 64. */
export const FILTER_COLUMNS: usize = 256;
/** Lists of addresses in the window. The one of separators has a spare slot before it. */
export const SEPARATORS: usize = 1024;
export const LINE_ENDS: usize = SEPARATORS + LIST_BYTES;
export const QUOTED_LINE_ENDS: usize = LINE_ENDS + LIST_BYTES;
export const UPCOMING: usize = QUOTED_LINE_ENDS + LIST_BYTES;

/** The bytes to read. The tables' heap follows it. */
export const WINDOW: usize = UPCOMING + LIST_BYTES;

// An entry of a table fills one cache line: its key, then these.
/** Names: the whole and fractional sums. Dates: the period, then 1 if out of range. Shapes: the sign, 1 or -1. */
export const PAYLOAD: usize = 32;
export const LENGTH: usize = 48;
export const TAG: usize = 52;
export const HITS: usize = 56;
/** The host's verdict on the cell, or HAND_OVER. For a name it then becomes the latest day. */
export const VALUE: usize = 60;
/** Shapes only: four shuffles that line up the digits of the whole and the fraction, from each half of the cell. */
export const SHUFFLES: usize = 64;

export const HAND_OVER: i32 = -1;
