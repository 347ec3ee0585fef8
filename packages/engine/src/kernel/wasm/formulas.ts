// Works the formulas out, a step at a time for all rows. Each step tries 64 bits first. A row whose value passes 38
// digits on the way goes to the reader, which has no limit for sums and gives the reason for a product.
import { ADD, CONSTANT, FOR_READER, MULTIPLY, NEGATE, NO_VALUE, POSITION, WIDE } from './layout';
import { firstStep, Step, TAGS } from './program';
import { addFlags, startOf } from './rows';
import { addWide, high, highOf, loadWide, low, multiplyWide, negateWide, scaleWide, setWide, storeWide } from './wide';

const MAX_SCALE: u32 = 38;

/** A row's position is its address plus `addressOffset`. */
export function evaluateFormulas(rows: usize, addressOffset: i64): void {
  for (let step = firstStep; step; step = (step as Step).next) {
    const result = step.result;
    const left = step.left;
    const right = step.right;
    const scale = step.scale;
    const blankIsZero = step.op === ADD;
    if (step.op === CONSTANT) {
      setWide(step.low, step.high);
      for (let row: usize = 0; row < rows; row += 4) inline.always(storeWide(result, row, scale));
    } else if (step.op === POSITION) {
      for (let row: usize = 0; row < rows; row += 4) setValue(result, row, addressOffset + startOf(row, 0), 0);
    } else if (step.op === NEGATE) {
      for (let row: usize = 0; row < rows; row += 4) inline.always(negateRow(result, left, row));
    } else if (step.op === MULTIPLY) {
      for (let row: usize = 0; row < rows; row += 4) inline.always(multiplyRow(result, left, right, row));
    } else for (let row: usize = 0; row < rows; row += 4) inline.always(addRow(result, left, right, row, blankIsZero));
  }
}

function tagOf(register: usize, row: usize): u32 {
  return load<u32>(register + row, TAGS);
}

function valueIn(register: usize, row: usize): i64 {
  return load<i64>(register + 2 * row);
}

function setValue(register: usize, row: usize, value: i64, tag: u32): void {
  store<i64>(register + 2 * row, value);
  store<u32>(register + row, tag, TAGS);
}

function giveUp(register: usize, row: usize): void {
  setValue(register, row, 0, NO_VALUE);
  addFlags(row, FOR_READER);
}

/** How many of its highest bits only repeat the sign. */
function spareBits(value: i64): i64 {
  return clz(value ^ (value >> 63));
}

export function negateRow(result: usize, operand: usize, row: usize): void {
  const tag = tagOf(operand, row);
  if (!(tag & WIDE)) {
    inline.always(setValue(result, row, -valueIn(operand, row), tag));
    return;
  }
  loadWide(operand, row);
  negateWide();
  storeWide(result, row, tag & ~WIDE);
}

function multiplyRow(result: usize, left: usize, right: usize, row: usize): void {
  const leftTag = tagOf(left, row);
  const rightTag = tagOf(right, row);
  const a = valueIn(left, row);
  const b = valueIn(right, row);
  if (leftTag + rightTag <= MAX_SCALE && spareBits(a) + spareBits(b) >= 66) {
    setValue(result, row, a * b, leftTag + rightTag);
  } else if ((leftTag | rightTag) & NO_VALUE) setValue(result, row, 0, NO_VALUE);
  else {
    const scale = (leftTag & ~WIDE) + (rightTag & ~WIDE);
    loadWide(left, row);
    if (scale <= MAX_SCALE && multiplyWide(b, highOf(right, row))) storeWide(result, row, scale);
    else giveUp(result, row);
  }
}

function addRow(result: usize, left: usize, right: usize, row: usize, blankIsZero: bool): void {
  const leftTag = tagOf(left, row);
  const rightTag = tagOf(right, row);
  const a = valueIn(left, row);
  const b = valueIn(right, row);
  if (leftTag === rightTag && leftTag <= MAX_SCALE && min(spareBits(a), spareBits(b)) > 2) {
    setValue(result, row, a + b, leftTag);
  } else if (!((leftTag | rightTag) & NO_VALUE)) addAtOneScale(result, left, right, row);
  else if (blankIsZero) {
    const filled = leftTag === NO_VALUE ? right : left;
    loadWide(filled, row);
    storeWide(result, row, tagOf(filled, row) & ~WIDE);
  } else setValue(result, row, 0, NO_VALUE);
}

function addAtOneScale(result: usize, left: usize, right: usize, row: usize): void {
  const leftScale = tagOf(left, row) & ~WIDE;
  const rightScale = tagOf(right, row) & ~WIDE;
  const scale = max(leftScale, rightScale);
  loadWide(right, row);
  const rightFits = scaleWide(scale - rightScale);
  const rightLow = low;
  const rightHigh = high;
  loadWide(left, row);
  if (rightFits && scaleWide(scale - leftScale) && addWide(rightLow, rightHigh)) storeWide(result, row, scale);
  else giveUp(result, row);
}
