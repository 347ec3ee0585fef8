// Where everything lies in the kernel's memory, and what its flags mean. The host imports this file too.

// ---- Entries of hash tables. README.md has a picture. Each begins on a cache line, with its key. ----

export const KEY_BYTES: usize = 32;
export const ENTRY_BYTES: usize = 64;
/** The flags below, and in the high half the cell's class: a number that the host gives to cells that act alike. */
export const FLAGS: usize = 32;
/** How many rows had the entry. */
export const HITS: usize = 36;

/** A date's day and period. A group's `DAY` is its latest. */
export const DAY: usize = 40;
export const PERIOD: usize = 44;
/** A name's place in the host's list of its column's names. */
export const NAME_INDEX: usize = 44;
/** A group's accumulators. A slot's value is `SLOT_UNITS` + 10^8 * (`SLOT_HIGH` >> 1), each of 64 bits. */
export const SLOTS: usize = 48;
export const SLOT_BYTES: usize = 16;
/** Its lowest bit says that the slot holds a value. Only `addPlainRows` uses the others. */
export const SLOT_HIGH: usize = 0;
export const SLOT_UNITS: usize = 8;
/** A bucket's 192-bit integer. Its key is a group, an accumulator and a scale, of 32 bits each. */
export const BUCKET_VALUE: usize = 40;
/** For a signature: the column that its warning quotes, or -1, and a bit that stands for that warning. */
export const EXAMPLE_COLUMN: usize = 40;
export const EXAMPLE_BIT: usize = 44;

/** A shape fills two cache lines, and stands for cells of up to this many bytes with their separator. */
export const SHAPE_BYTES: usize = 128;
export const LONGEST_SHAPE: usize = 64;
/** With `REFINE`: 0x0f for each byte whose digit bears on the meaning. */
export const KEPT_DIGITS: usize = 64;
/** For a number's shape: those of its hits that were not counted, and its values' tag. */
export const UNCOUNTED_HITS: usize = 40;
export const SHAPE_TAG: usize = 44;
/** A bit for each byte that is a digit of the mantissa, the zeros to put after them, and whether it is negative. */
export const DIGIT_BITS: usize = 48;
export const ADDED_ZEROS: usize = 56;
export const NEGATIVE: usize = 60;
/** With `SHORT_NUMBER`: for each of 16 bytes, the lowest that fits the shape, and how far above that it may be. */
export const LOWEST: usize = 64;
export const SPANS: usize = 80;
/** Lines the digits up in 16 lanes. The weights then join them in fours, and give them the sign. */
export const SHUFFLE: usize = 96;
export const WEIGHTS: usize = 112;

// ---- Flags of a cell. A row's flags are those of its cells, ORed. ----

/** The three lowest bits are the classifier's `MISMATCH`. */
export const MISSES_FILTERS: u32 = 1;
export const MISSES_EXCLUDE: u32 = 2;
export const MISSES_NEGATE: u32 = 4;
/** The row may be something other than counted or filtered, or may be noted in a warning. */
export const UNUSUAL: u32 = 1 << 3;
/** No row with this cell has been evidence yet, so the next may be the example that a message quotes. */
export const UNSEEN: u32 = 1 << 4;
export const FOR_READER: u32 = 1 << 5;
export const UNDATED: u32 = 1 << 6;
/** The first input is not written as a number. */
export const NO_NUMBER: u32 = 1 << 7;
export const BLANK_NAME: u32 = 1 << 8;
/** The shape alone does not give the meaning: see `KEPT_DIGITS`. */
export const REFINE: u32 = 1 << 9;
/** The cell and its digits each fit one vector. */
export const SHORT_NUMBER: u32 = 1 << 10;
/** Only for a row: it adds to no group. */
export const LEFT_OUT: u32 = 1 << 11;
/** The name is that of a column by which a repeated header is known. */
export const HEADER_NAME: u32 = 1 << 12;
/** The number has more places than those that are summed in a group's own slot. */
export const OTHER_SCALE: u32 = 1 << 15;

// ---- Flags of a signature, which are its verdict. `FOR_READER` is one too. ----

export const COUNTED: u32 = 1;
export const EVIDENCE: u32 = 2;
/** Its names pass to the rows below. */
export const CARRIES: u32 = 4;
/** The host still lists such rows among the rejects. */
export const LISTED: u32 = 8;

// ---- Traits of any cell's text. `FOR_READER` is one too. ----

export const BLANK: u32 = 1;
export const SUMMARY_LABEL: u32 = 2;
/** A label that needs a missing date to bear it out. */
export const SUBTOTAL_LABEL: u32 = 4;
/** Two bits: it is the header of the first key, or of the second column by which a header is known. */
export const HEADERS: u32 = 8 | 16;

/** From this bit on, one for each text test of the plan's rules. */
export const FIRST_TEST_BIT: u32 = 8;

/** The tries that rule most cells out of having a trait. Those with an odd number read a cell from its end. */
export const LABEL_STARTS: i32 = 0;
export const LABEL_ENDS: i32 = 1;
export const HEADER_STARTS: i32 = 2;
/** Each text test has two numbers from here on, of which it uses one. */
export const FIRST_TEST_TRIE: i32 = 4;
/** What else a rule may ask of a cell. */
export const IS_BLANK: i32 = -1;
export const IS_FILLED: i32 = -2;

// ---- The program. ----

/** Steps of a formula. */
export const CONSTANT: i32 = 0;
export const POSITION: i32 = 1;
export const NEGATE: i32 = 2;
export const ADD: i32 = 3;
export const OFFSET: i32 = 4;
export const MULTIPLY: i32 = 5;

/** Kinds of accumulator. */
export const SUM: i32 = 0;
export const COUNT: i32 = 1;
export const MIN: i32 = 2;
export const MAX: i32 = 3;

/** A value's tag is its scale, with `WIDE` if it needs 128 bits; or else `NO_VALUE`. */
export const WIDE: u32 = 1 << 8;
export const NO_VALUE: u32 = 1 << 9;

// ---- Fixed places. ----

/** Empty slots of a table point here. It matches no key. */
export const NO_ENTRY: usize = 0;
/** The date of every row in a table without dates. */
export const NO_DATE: usize = 128;
export const SEEDS: usize = 192;
export const SEED_BYTES: usize = 48;
/** Constant vectors lie in memory, as V8 would build a literal one anew in every turn of a loop. */
export const VECTORS: usize = 256;
/** For each length up to a key's size, a mask of that many bytes. */
export const KEY_MASKS: usize = 512;
/** Room to build a key in. The longest is a signature, with two bytes for each of some 300 columns. */
export const SCRATCH: usize = 2048;

/** Rows are taken a stretch at a time. A row longer than the longest stretch is left to the reader. */
export const MAX_STRETCH: usize = 32 << 10;
/** Not a multiple of the page size, or the lists would compete for the same lines of the cache. */
export const PLACES_BYTES: usize = 4 * MAX_STRETCH + 1472;

/** Places of 16 bits, counted from the byte before the stretch, which is the first in the list. */
export const SEPARATORS: usize = 4096;
/** The same, for the used cells alone, when rows differ in their number of separators. */
export const EVENED_SEPARATORS: usize = SEPARATORS + PLACES_BYTES;
/** Addresses in the window. */
export const QUOTED_BREAKS: usize = EVENED_SEPARATORS + PLACES_BYTES;

/** A row is known by its offset in the lists that have 32 bits for each row, so rows count in fours. */
export const MAX_ROWS: usize = 2048;
export const LIST_BYTES: usize = 4 * MAX_ROWS + 320;
export const ROW_FLAGS: usize = QUOTED_BREAKS + PLACES_BYTES;
export const ROW_DATES: usize = ROW_FLAGS + LIST_BYTES;
export const ROW_GROUPS: usize = ROW_DATES + LIST_BYTES;
/** For evened rows: where each begins and ends in `SEPARATORS`. */
export const ROW_FIRST_SLOTS: usize = ROW_GROUPS + LIST_BYTES;
export const ROW_LAST_SLOTS: usize = ROW_FIRST_SLOTS + LIST_BYTES;
export const ROW_ZEROS: usize = ROW_LAST_SLOTS + LIST_BYTES;
/** For a search in a large table: a tag and a whole key for each row. */
export const ROW_TAGS: usize = ROW_ZEROS + LIST_BYTES;
export const ROW_KEYS: usize = ROW_TAGS + LIST_BYTES;

/** Copies of the last rows with a number. Each has a position and a line as doubles, a length, and then its bytes. */
export const TAIL: usize = ROW_KEYS + KEY_BYTES * MAX_ROWS;
export const TAIL_ROWS: u32 = 8;
export const TAIL_LINE: usize = 8;
export const TAIL_LENGTH: usize = 16;
export const TAIL_TEXT: usize = 32;
export const TAIL_ENTRY_BYTES: usize = MAX_STRETCH + 192;

/** Skipped rows that the host has yet to list. Each is a signature, a line in the run, and where its text ends. */
export const REJECTS: usize = TAIL + TAIL_ROWS * TAIL_ENTRY_BYTES;
export const REJECT_BYTES: usize = 12;
export const MAX_WAITING_REJECTS: usize = 1024;
/** Their texts, run together. */
export const REJECT_TEXTS: usize = REJECTS + REJECT_BYTES * MAX_WAITING_REJECTS;
export const REJECT_TEXTS_BYTES: usize = 64 << 10;
/** More than a message or the rejects file shows of a row. */
export const SHOWN_BYTES: usize = 2048;

/** For each set of 16 bits, the places of its lowest eight, a byte each. */
export const BIT_PLACES: usize = REJECT_TEXTS + REJECT_TEXTS_BYTES;
/** The bytes to read. The heap follows it. */
export const WINDOW: usize = BIT_PLACES + (8 << 16);
