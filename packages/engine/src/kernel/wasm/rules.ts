// Finds the rows that fit a rule of the plan's layout, such as "no date, and the first word is Summe". Which rule a row
// fits is part of its signature, so the kernel never learns what a rule means. A plain table has no rules, and no cost.
import { allocate } from './heap';
import { BLANK, FOR_READER, IS_BLANK, IS_FILLED, UNUSUAL } from './layout';
import { addFlags, addressIn, firstSlotOf, lastSlotOf } from './rows';
import { newTrie, passesTest, traitsOf } from './traits';

/** What `ruleOf` gives besides a rule's number, which counts from 1. */
export const NO_RULE: u32 = 0;
export const PAST_END: u32 = 0xfe;
export const UNDECIDED: u32 = 0xff;

/** One thing that a rule asks of a cell. Those of one rule follow each other in the list. */
@unmanaged
class Condition {
  rule: u32;
  offset: usize;
  /** `IS_BLANK`, `IS_FILLED`, or the number of a text test's trie. */
  kind: i32;
  root: usize;
  next: Condition | null;
}

let first: Condition | null = null;
let last: Condition | null = null;
export let isPastEnd = false;

export function resetRules(): void {
  first = last = null;
}

export function addCondition(rule: u32, column: i32, kind: i32): void {
  const condition = changetype<Condition>(allocate(offsetof<Condition>()));
  condition.rule = rule;
  condition.offset = 2 * column;
  condition.kind = kind;
  if (kind >= 0) condition.root = newTrie();
  if (last) (last as Condition).next = condition;
  else first = condition;
  last = condition;
}

/** Says whether the rows of the next run lie below the table. */
export function setPastEnd(past: bool): void {
  isPastEnd = past;
}

export function hasRules(): bool {
  return first !== null || isPastEnd;
}

export function flagRuledRows(rows: usize): void {
  if (!hasRules()) return;
  for (let row: usize = 0; row < rows; row += 4) if (inline.always(ruleOf(row)) !== NO_RULE) addFlags(row, UNUSUAL);
}

/** The first rule that the row fits. */
export function ruleOf(row: usize): u32 {
  if (isPastEnd) return PAST_END;
  const before = inline.always(firstSlotOf(row));
  const lineEnd = inline.always(lastSlotOf(row));
  let failed = NO_RULE;
  let next = first;
  while (next) {
    const condition: Condition = next;
    next = condition.next;
    if (condition.rule === failed) continue;
    const slot = before + condition.offset;
    const met =
      slot < lineEnd
        ? inline.always(meets(condition, addressIn(slot) + 1, addressIn(slot + 2)))
        : <u32>(condition.kind === IS_BLANK);
    if (met & FOR_READER) return UNDECIDED;
    if (met === 0) failed = condition.rule;
    else if (!next || next.rule !== condition.rule) return condition.rule;
  }
  return NO_RULE;
}

/** 1, 0, or `FOR_READER`. */
function meets(condition: Condition, start: usize, end: usize): u32 {
  if (condition.kind >= 0) return passesTest(condition.root, condition.kind, start, end);
  const byte = <u32>load<u8>(start);
  const startsWord = start < end && (byte - 0x30 <= 9 || (byte | 0x20) - 0x61 < 26);
  const traits = startsWord ? 0 : traitsOf(start, end, BLANK);
  return (traits & FOR_READER) | ((traits & BLANK) ^ <u32>(condition.kind === IS_FILLED));
}
