import { startsWithBom } from '@tallyline/csv';
import type { CellRules, Name } from '../../classify/cell-rules.ts';
import type { Tally } from '../../classify/tally.ts';
import { evidenceIn } from '../../evidence/number-evidence.ts';
import { readableCharset } from '../../plan/charsets.ts';
import { mayPassTest, passesTest, type TextTest } from '../../plan/layout.ts';
import type { Plan, TextInput } from '../../plan/plan.ts';
import { isBlank } from '../../read/row.ts';
import { TextRow } from '../../read/text-row.ts';
import { type DateCell, digitsOfDate } from '../../values/dates.ts';
import { asciiDigits, OTHER_DIGIT } from '../../values/digits.ts';
import { hasLoneQuote } from '../../values/names.ts';
import type { DecimalMark, NumberCell } from '../../values/numbers.ts';
import { isSureLabel, isWeakLabel, mayBeginSummaryLabel, mayEndSubtotalLabel } from '../../values/summary-labels.ts';
import {
  BLANK,
  BLANK_NAME,
  DAY,
  FIRST_TEST_BIT,
  FIRST_TEST_TRIE,
  FLAGS,
  FOR_READER,
  HEADER_NAME,
  HEADER_STARTS,
  HITS,
  LONGEST_SHAPE,
  MISSES_FILTERS,
  NO_NUMBER,
  PERIOD,
  REFINE,
  SUBTOTAL_LABEL,
  SUMMARY_LABEL,
  UNCOUNTED_HITS,
  UNDATED,
  UNSEEN,
  UNUSUAL,
} from '../wasm/layout.ts';
import { nameColumnsOf, textTestsOf } from './compile.ts';
import type { Instance } from './instance.ts';
import { Shape } from './shape.ts';

const BYTE_ORDER_MARK = Buffer.from('\ufeff');

/** A trie over the facts that make a class. Joining them into one key would take longer than all else about a date. */
interface ClassNode {
  number?: number;
  next: Map<unknown, ClassNode>;
}

/**
 * Tells the kernel what each cell means that it sees for the first time, by the classifier's own rules. An entry gets
 * flags, and a class: a number that is equal for two cells only if no verdict could tell them apart.
 */
export class CellEntries {
  readonly #instance: Instance;
  readonly #plan: Plan;
  readonly #rules: CellRules;
  readonly #quote: string;
  readonly #isUtf8: boolean;
  readonly #reader: TextRow;
  readonly #nameColumns: number[];
  readonly #tests: TextTest[];
  readonly #classes: ClassNode = { next: new Map() };
  #classCount = 0;
  readonly #dates: { entry: number; written: DateCell }[] = [];
  readonly #numbers: { entry: number; input: number; written: NumberCell; isStored: boolean }[] = [];

  constructor(instance: Instance, plan: Plan, input: TextInput, rules: CellRules) {
    this.#instance = instance;
    this.#plan = plan;
    this.#rules = rules;
    this.#quote = input.quote;
    this.#isUtf8 = readableCharset(input.charset) === 'utf-8';
    this.#reader = new TextRow(input, plan.table);
    this.#nameColumns = nameColumnsOf(plan, rules);
    this.#tests = textTestsOf(plan);
  }

  defineName(index: number, entry: number, start: number, end: number, traits: number): Name {
    const row = this.#read(start, end);
    const name = this.#rules.nameOf(row, 0);
    const qualifier = this.#plan.table.qualifiers.at(index - this.#nameColumns.length);
    if (qualifier) {
      const value = this.#rules.qualifierOf(qualifier, row.cell(0));
      this.#setFlags(entry, start, end, value ? UNSEEN | this.#classOf('qualifier', value) : 0);
      return name;
    }
    const mayBeJoined = this.#isKey(index) && hasLoneQuote(row.cell(0)) && !row.isQuoted(0);
    const takesNameAbove = name.text === '' && this.#plan.options.blankNames === 'fill' && this.#isKey(index);
    const flags = takesNameAbove
      ? BLANK_NAME | UNUSUAL | this.#classOf('fill', traits)
      : this.nameFlags(index, name, traits);
    const header = index === 0 && this.#rules.headersIn(row.cell(0)) ? HEADER_NAME : 0;
    this.#setFlags(entry, start, end, flags | header | (mayBeJoined ? FOR_READER : traits & FOR_READER));
    return name;
  }

  nameFlags(index: number, name: Name, traits = 0): number {
    const mismatches = this.#rules.mismatchesOf(this.#nameColumns[index] as number, name);
    if (!this.#isKey(index)) return name.damaged ? FOR_READER : mismatches;
    const fault = this.#rules.faultOf(name);
    return fault || traits ? mismatches | UNUSUAL | this.#classOf(fault, traits) : mismatches;
  }

  defineDateShape(entry: number, start: number, end: number): void {
    const cell = this.#read(start, end).cell(0);
    const bears = OTHER_DIGIT.test(cell) ? (): boolean => true : digitsOfDate(cell);
    new Shape(this.#instance.views.bytes, entry, start, end).keepDigits(bears);
  }

  defineDate(entry: number, start: number, end: number): void {
    const { written, day, state } = this.#rules.dateOf(this.#read(start, end).cell(0));
    const admitted = this.#rules.admitsDay(day);
    let flags = this.#classOf(state, admitted, written?.order);
    if (state === 'valid') flags |= admitted ? 0 : MISSES_FILTERS;
    else
      flags |= state === 'blank' && admitted && !this.#plan.layout.unsampled?.isAllDated ? UNDATED : UNDATED | UNUSUAL;
    if (written) this.#dates.push({ entry, written });
    this.#setFlags(entry, start, end, written && written.order !== 'open' ? flags | UNSEEN : flags);
    this.#instance.set(entry + DAY, day);
    this.#instance.set(entry + PERIOD, this.#rules.periodOf(day));
  }

  defineNumber(input: number, entry: number, start: number, end: number, refined: boolean): void {
    const row = this.#read(start, end);
    const [cell, isStored] = [row.cell(0), row.isStoredNumber(0)];
    const mark = isStored ? '.' : (this.#plan.decimals[input] as DecimalMark);
    const { written, value, fault } = this.#rules.numberOf(cell, mark);
    const evidence = isStored ? undefined : evidenceIn(written);
    const shape = new Shape(this.#instance.views.bytes, entry, start, end);
    const digits = written?.[mark];
    const mantissa = digits ? digits.whole.length + digits.fraction.length : 0;
    let flags = this.#classOf(fault, value === null, evidence, written === undefined);

    const [otherDigit] = (written && OTHER_DIGIT.exec(cell)) ?? [];
    if (otherDigit && this.#isUtf8) this.#nameScript(otherDigit);

    if (written && (end - start >= LONGEST_SHAPE || otherDigit)) flags = FOR_READER | shape.setNoValue();
    else if (!written || !digits) flags |= UNUSUAL | shape.setNoValue() | (!written && input === 0 ? NO_NUMBER : 0);
    else if (written.exponent === undefined || refined) flags |= shape.setNumber(written, digits);
    else {
      shape.keepDigits((digit) => digit >= mantissa);
      flags = REFINE;
    }
    if (written) this.#numbers.push({ entry, input, written, isStored });
    this.#setFlags(entry, start, end, evidence ? flags | UNSEEN : flags);
  }

  defineTraits(entry: number, start: number, end: number): void {
    const cell = this.#read(start, end).cell(0);
    const labels = (isSureLabel(cell) ? SUMMARY_LABEL : 0) | (isWeakLabel(cell) ? SUBTOTAL_LABEL : 0);
    const passed = this.#tests.reduce((bits, test, index) => bits | (Number(passesTest(cell, test)) << index), 0);
    this.#setFlags(
      entry,
      start,
      end,
      (isBlank(cell) ? BLANK : labels) | (this.#rules.headersIn(cell) << 3) | (passed << FIRST_TEST_BIT),
    );
  }

  /** The bytes may cut a character or a doubled quote, and may have a padded cell's own quote at their outer end. */
  mayHaveTrait(trie: number, start: number, end: number): boolean {
    const { bytes } = this.#instance.views;
    const text = this.#reader.decode(bytes, start, end);
    // The cell may escape its quotes.
    if (text.includes('\\')) return true;
    const parts = (trie & 1 ? text : text.replace(/^(\s*["']?)=("+|$)/, '$1')).split(this.#quote);
    const test = this.#tests[(trie - FIRST_TEST_TRIE) >> 1];
    if (trie & 1) parts.reverse();
    const part = (parts.length > 1 && isBlank(parts[0] as string) ? parts[1] : parts[0]) as string;
    const ending = part.replace(/^\ufffd+/, '');
    if (trie & 1) return test ? mayPassTest(ending, test) : mayEndSubtotalLabel(ending);
    if (
      bytes[start] === BYTE_ORDER_MARK[0] &&
      BYTE_ORDER_MARK.indexOf(bytes.subarray(start, Math.min(end, start + 3))) === 0
    )
      return true;
    const beginning = part.replace(/\ufffd+$/, '');
    if (test) return mayPassTest(beginning, test);
    return trie === HEADER_STARTS ? this.#rules.mayBeginHeader(beginning) : mayBeginSummaryLabel(beginning);
  }

  /** Adds the evidence of the rows that the kernel took. Their examples came from rows that the reader took. */
  drain(tally: Tally): void {
    const instance = this.#instance;
    for (const { entry, written } of this.#dates) {
      const hits = instance.get(entry + HITS);
      if (hits > 0) tally.dates.add(written, hits);
    }
    for (const { entry, input, written, isStored } of this.#numbers) {
      const hits = instance.get(entry + HITS);
      if (!isStored) tally.numbers[input]?.add(written, '', hits);
      if (written.currency && hits > instance.get(entry + UNCOUNTED_HITS))
        tally.currencies[input]?.add(written.currency);
    }
  }

  /** Has the kernel read the digits of this one's script from now on. */
  #nameScript(digit: string): void {
    const bytes = Buffer.from(digit);
    const prefixLength = bytes.length - 1;
    const zero = (bytes[prefixLength] as number) - Number(asciiDigits(digit));
    // The ten of a few scripts differ in more than their last byte.
    if (zero < 0x80 || zero + 9 > 0xbf) return;
    this.#instance.exports.setScriptDigits(bytes.readUIntLE(0, prefixLength), prefixLength, zero);
  }

  #isKey(index: number): boolean {
    return index < this.#plan.table.keys.length;
  }

  #read(start: number, end: number): TextRow {
    return this.#reader.readCell(this.#instance.views.bytes, start, Math.max(start, end));
  }

  /** The reader drops a byte-order mark at the start of a row but not of a cell, and an entry stands for both. */
  #setFlags(entry: number, start: number, end: number, flags: number): void {
    const hasMark = startsWithBom(this.#instance.views.bytes, start, end);
    this.#instance.set(entry + FLAGS, hasMark ? flags | FOR_READER : flags);
  }

  /** In the place that a class has among the flags. Class 0 is that of an ordinary name. */
  #classOf(...facts: unknown[]): number {
    let node = this.#classes;
    for (const fact of facts) {
      if (!node.next.has(fact)) node.next.set(fact, { next: new Map() });
      node = node.next.get(fact) as ClassNode;
    }
    node.number ??= ++this.#classCount;
    return node.number << 16;
  }
}
