// What the module and its host agree on. The host imports this file too.

/** How a list of values is stored. A text follows its length, as 32 bits. */
export const TEXT: i32 = 0;
/** The same, for a text that is never quoted. */
export const BARE_TEXT: i32 = 1;
export const INT32: i32 = 2;
export const UINT32: i32 = 3;
export const INT64: i32 = 4;
export const UINT64: i32 = 5;
export const DOUBLE: i32 = 6;

/** What an integer stands for. A `DATE` counts days, and the last three count fractions of a second. */
export const NUMBER: i32 = 0;
export const DATE: i32 = 1;
export const DAY: i32 = 2;
export const DAY_AND_TIME: i32 = 3;
export const TIME: i32 = 4;

/**
 * A column, as `gather` reads it: the address of its rows' indexes, and that of its bounds. The text with index `i`
 * runs from bound `i` to bound `i + 1`. Null has the index -1.
 */
export const COLUMN_BYTES: usize = 8;
/** A cell's text ends in a suffix of at most this length, such as its separator. */
export const SUFFIX_BYTES: usize = 16;

/** The text of the days last written, each in the slot of its lowest bits, and then the day itself. */
export const DAY_SLOTS: i32 = 4096;
export const DAY_SLOT_BYTES: usize = 16;
/** The host has the memory from here on. */
export const FIRST_FREE: usize = DAY_SLOTS * DAY_SLOT_BYTES;
/** Loads and stores may run this far past the end of a list. */
export const SLACK: usize = 64;
