// What the kernel asks of its host. Each `define` fills in a new entry, from the cell in which its key was first seen.
// Cells and rows are addresses, from `start` up to `end`. A cell that a short row lacks ends before it starts.

/** `column` is an index into the name columns, which are the keys and then the other columns of conditions. */
export declare function defineName(column: u32, entry: usize, start: usize, end: usize, traits: u32): void;
export declare function defineDateShape(entry: usize, start: usize, end: usize): void;
export declare function defineDate(entry: usize, start: usize, end: usize): void;
/** `refined` says that the entry's key holds the digits that its shape asked to keep. */
export declare function defineNumber(input: u32, entry: usize, start: usize, end: usize, refined: bool): void;
export declare function defineTraits(entry: usize, start: usize, end: usize): void;
/** Whether a cell that begins, or for `LABEL_ENDS` ends, with these bytes may have the trait that the trie is for. */
export declare function mayHaveTrait(trie: i32, start: usize, end: usize): bool;

export declare function addGroup(entry: usize): void;
export declare function addBucket(entry: usize): void;

/** The reader takes the row, and writes its verdict to `signature` unless that is 0. `line` counts from the run's start. */
export declare function takeRow(signature: usize, start: usize, end: usize, line: u32): void;
/** They wait at `REJECTS`. */
export declare function listRejects(count: usize, textBytes: usize): void;
