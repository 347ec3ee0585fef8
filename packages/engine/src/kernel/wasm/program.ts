// The plan, as far as the kernel needs it. After each `reset` the host calls the functions here to describe the table,
// then the columns, the steps of the formulas and the accumulators. Columns are kept as offsets into a row's separators.
import { allocate } from './heap';
import { ENTRY_BYTES, LIST_BYTES, ROW_GROUPS, SHAPE_BYTES, SLOT_BYTES, SLOTS, SUM } from './layout';
import { entryBytesOf, newTable } from './table';
import { DELIMITERS, QUOTES } from './vectors';

/** The columns that have a header, those up to the last with a name, and the cells in most rows. */
export let width: usize = 0;
export let usedWidth: usize = 0;
export let usualWidth: usize = 0;

export function setTable(delimiter: i8, quote: i8, header: i32, used: i32, usual: i32): void {
  v128.store(DELIMITERS, i8x16.splat(delimiter));
  v128.store(QUOTES, i8x16.splat(quote));
  width = 2 * header;
  usedWidth = 2 * used;
  usualWidth = 2 * usual;
}

/** A column that is looked up. */
@unmanaged
export class Column {
  offset: usize;
  table: usize;
  /** For dates and numbers: the table of shapes. `table` then holds the cells whose digits matter. */
  shapes: usize;
  /** Each row's entry. */
  entries: usize;
  /** For numbers: each row's value, and by a cell's length and first byte, the shape that such a cell last had. */
  register: usize;
  likelyShapes: usize;
  /** For a key that carries names down: the entry of the nearest name above. */
  above: usize;
  /** For names: one of them, with its separator, has been longer than a vector. */
  hasLongNames: bool;
}

export const LIKELY_SHAPES_BYTES: usize = 32 << 10;
const COLUMN_BYTES: usize = 64;

export let keyCount: u32 = 0;
/** The keys, then the other columns of conditions, and from `firstQualifier` on the table's qualifiers. */
export let nameCount: u32 = 0;
export let firstQualifier: u32 = 0;
/** Some key is `#section`, which has no cell: its offset is `NO_OFFSET`. */
export let hasSections = false;
export const NO_OFFSET: usize = 0xffff_ffff;
export let inputCount: u32 = 0;
export let hasDates = false;
export let fillsNames = false;
export let negates = false;
/** With one key and no period, a name's entry is its group too. */
export let namesAreGroups = false;
/** The query is one key and the sum of one column, so `addPlainRows` can take most rows. */
export let isPlainSum = false;
/** What every row's flags start from. */
export let initialFlags: u32 = 0;
/** The column that, with the first key, shows a repeated header. */
export let headerColumn: usize = 0;
export let groupTable: usize = 0;
/** The group of the rows that are left out, so that the accumulators need not test for them. */
export let discardedGroup: usize = 0;
let columns: usize = 0;

export function setQuery(keys: u32, names: u32, qualifiers: u32, inputs: u32, accumulators: u32, periods: bool): void {
  keyCount = keys;
  nameCount = names;
  firstQualifier = names - qualifiers;
  hasSections = false;
  inputCount = inputs;
  hasDates = isPlainSum = false;
  namesAreGroups = keys === 1 && !periods;
  groupTable = newTable(SLOTS + SLOT_BYTES * accumulators);
  discardedGroup = allocate(entryBytesOf(groupTable));
  columns = allocate(COLUMN_BYTES * (names + inputs + 1));
  firstStep = lastStep = null;
  firstAccumulator = null;
}

export function setRowRules(flags: u32, header: i32, fills: bool, hasNegate: bool): void {
  initialFlags = flags;
  headerColumn = 2 * header;
  fillsNames = fills;
  negates = hasNegate;
}

export function nameColumn(index: u32): Column {
  return changetype<Column>(columns + COLUMN_BYTES * index);
}

export function inputColumn(input: u32): Column {
  return nameColumn(nameCount + input);
}

export function dateColumn(): Column {
  return inputColumn(inputCount);
}

export function setNameColumn(index: u32, place: i32): void {
  const column = nameColumn(index);
  const holdsGroups = namesAreGroups && index === 0;
  column.offset = place < 0 ? NO_OFFSET : 2 * place;
  if (place < 0) hasSections = true;
  column.table = holdsGroups ? groupTable : newTable(ENTRY_BYTES);
  column.entries = holdsGroups ? ROW_GROUPS : allocate(LIST_BYTES);
}

/** Returns the register that will hold its values. */
export function setInputColumn(input: u32, place: i32): usize {
  const column = inputColumn(input);
  column.offset = 2 * place;
  column.table = newTable(SHAPE_BYTES);
  column.shapes = newTable(SHAPE_BYTES);
  column.entries = allocate(LIST_BYTES);
  column.register = newRegister();
  column.likelyShapes = allocate(LIKELY_SHAPES_BYTES);
  return column.register;
}

export function setDateColumn(place: i32): void {
  const column = dateColumn();
  column.offset = 2 * place;
  column.table = newTable(ENTRY_BYTES);
  column.shapes = newTable(SHAPE_BYTES);
  hasDates = true;
}

export function aboveOf(key: u32): usize {
  return nameColumn(key).above;
}

/** Makes an entry outside the key's table, for the host to fill in, and takes it as the name above the next row. */
export function newAbove(key: u32): usize {
  const column = nameColumn(key);
  column.above = allocate(entryBytesOf(column.table));
  return column.above;
}

// A register holds a value for each row, in three lists: the low 64 bits, the tags, and the high 64 bits.
export const TAGS: usize = 2 * LIST_BYTES;
export const HIGHS: usize = 3 * LIST_BYTES;

export function newRegister(): usize {
  return allocate(5 * LIST_BYTES);
}

/** Works out one register from one or two others, or fills it with a constant. */
@unmanaged
export class Step {
  low: i64;
  high: i64;
  scale: u32;
  op: i32;
  result: usize;
  left: usize;
  right: usize;
  next: Step | null;
}

export let firstStep: Step | null = null;
let lastStep: Step | null = null;

export function addStep(op: i32, result: usize, left: usize, right: usize): void {
  const step = changetype<Step>(allocate(offsetof<Step>()));
  step.op = op;
  step.result = result;
  step.left = left;
  step.right = right;
  if (lastStep) (lastStep as Step).next = step;
  else firstStep = step;
  lastStep = step;
}

/** Gives the last step its constant. */
export function setConstant(low: i64, high: i64, scale: u32): void {
  const step = lastStep as Step;
  step.low = low;
  step.high = high;
  step.scale = scale;
}

@unmanaged
export class Accumulator {
  index: u32;
  kind: i32;
  register: usize;
  /** The scale of the integer in its slot. Other values go to buckets. */
  scale: u32;
  /** It is the first to read a register whose sign `negate` turns. */
  turnsSigns: bool;
  next: Accumulator | null;
}

export let firstAccumulator: Accumulator | null = null;

/** They run in the opposite order to that in which they are added. */
export function addAccumulator(index: u32, kind: i32, register: usize, scale: u32, turnsSigns: bool): void {
  const accumulator = changetype<Accumulator>(allocate(offsetof<Accumulator>()));
  accumulator.index = index;
  accumulator.kind = kind;
  accumulator.register = register;
  accumulator.scale = scale;
  accumulator.turnsSigns = turnsSigns;
  accumulator.next = firstAccumulator;
  isPlainSum = !firstAccumulator && kind === SUM && !firstStep && namesAreGroups && !fillsNames && !hasSections;
  firstAccumulator = accumulator;
}
