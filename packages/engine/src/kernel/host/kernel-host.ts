import { isAscii, isUtf8 } from 'node:buffer';
import { isCarried, type Name } from '../../classify/cell-rules.ts';
import type { Verdict } from '../../classify/classifier.ts';
import type { Collector } from '../../classify/collector.ts';
import { addNote, NOTE_KINDS, wantsExamples } from '../../classify/notes.ts';
import type { Utf8Counts } from '../../evidence/charset-evidence.ts';
import type { GroupTable } from '../../groups/group-table.ts';
import { SECTION } from '../../plan/column-labels.ts';
import { needsTail } from '../../plan/layout.ts';
import type { Plan, TextInput } from '../../plan/plan.ts';
import { TextRow } from '../../read/text-row.ts';
import type { FastPath } from '../../read/text-walk.ts';
import {
  CARRIES,
  COUNTED,
  EVIDENCE,
  EXAMPLE_BIT,
  EXAMPLE_COLUMN,
  FLAGS,
  FOR_READER,
  HITS,
  LISTED,
  NAME_INDEX,
  REJECT_BYTES,
  REJECT_TEXTS,
  REJECTS,
  TAIL,
  TAIL_ENTRY_BYTES,
  TAIL_LENGTH,
  TAIL_LINE,
  TAIL_ROWS,
  TAIL_TEXT,
  WINDOW,
} from '../wasm/layout.ts';
import { CellEntries } from './cell-entries.ts';
import { compile } from './compile.ts';
import { GroupEntries } from './group-entries.ts';
import { Instance } from './instance.ts';

/** Each column that is looked up has a table and a list of its own. */
const MAX_CONDITION_COLUMNS = 192;
// The tables are drained and begun again when they pass any of these, so that memory stays bounded.
const MAX_HEAP_BYTES = 400 << 20;
/** Entries beyond those that the groups account for, such as the ids in a filter's column. */
const MAX_OTHER_ENTRIES = 100_000;
/** An entry counts its rows in 31 bits. */
const MAX_ROWS = 2 ** 30;

/** What the host knows of the kernel's tables, from one reset to the next. */
interface Tables {
  cells: CellEntries;
  groups: GroupEntries;
  /** By the address of their signatures. */
  verdicts: Map<number, Verdict>;
  /** For each key that carries names down, its names by `NAME_INDEX`. */
  names: (Name[] | undefined)[];
  lines: number;
}

/** Runs the kernel over a range for a collector, which takes the rows that the kernel asks about. */
export class KernelHost implements FastPath {
  lines = 0;
  wasAscii = true;
  readonly #instance = Instance.acquire();
  readonly #plan: Plan;
  readonly #input: TextInput;
  readonly #collector: Collector;
  readonly #row: TextRow;
  /** The positions at which the kernel must stop, the last first. */
  readonly #stops: number[];
  /** The keys that carry names down. */
  readonly #carriers: number[];
  #tables: Tables;
  /** Where the present run began: its line in the range, and the window's place in the text. */
  #firstLine = 0;
  #offset = 0;

  /**
   * A lone quoted cell may be a whole row, and a quote of any other kind might be part of a number. A key ends in the
   * delimiter, which must not pass for padding or a digit.
   */
  static canRead({ table }: Plan, { delimiter, quote }: TextInput): boolean {
    const dialectFits = `"'`.includes(quote) && quote !== delimiter && !/[\0\d]/.test(delimiter);
    // A repeated header shows by a name in the first key's column, or by a word in place of a number.
    const seesHeaders = table.inputs.length > 0 || table.keys[0] !== SECTION;
    return dialectFits && seesHeaders && table.usedWidth > 1 && table.conditions.length <= MAX_CONDITION_COLUMNS;
  }

  constructor(plan: Plan, input: TextInput, collector: Collector) {
    this.#plan = plan;
    this.#input = input;
    this.#collector = collector;
    this.#row = new TextRow(input, plan.table);
    const { marks, end } = plan.layout;
    this.#stops = [...Object.keys(marks).map(Number), ...(end === null ? [] : [end])].sort((a, b) => b - a);
    this.#carriers = plan.table.keys.flatMap((column, key) => (isCarried(plan, column) ? [key] : []));
    this.#tables = this.#reset();
  }

  get window(): Uint8Array {
    return this.#instance.views.window;
  }

  run(at: number, stop: number, available: number, line: number, offset: number): number {
    const { exports } = this.#instance;
    this.#firstLine = line;
    this.#offset = offset;
    this.#giveNamesAbove();
    const { end } = this.#plan.layout;
    exports.setPastEnd(end !== null && offset + at >= end);
    const next = exports.run(at, Math.min(stop, this.#nextForReader(offset + at) - offset), available, line, offset);
    this.#takeNamesAbove();
    this.lines = exports.lines.value;
    this.wasAscii = exports.wasAscii.value !== 0;
    this.#tables.lines += this.lines;
    if (this.#isCrowded()) {
      this.#collector.groups.addUnsorted(this.drain());
      this.#tables = this.#reset();
    }
    return next;
  }

  countUtf8(start: number, end: number): Utf8Counts {
    const { exports } = this.#instance;
    const good = exports.countUtf8(start, end, isUtf8(this.window.subarray(start, end)));
    return { good, bad: exports.badBytes.value };
  }

  /** Until this is called, the collector lacks the counts and evidence of the rows taken here. Gives their groups. */
  drain(): GroupTable {
    if (needsTail(this.#plan.layout)) this.#takeTail();
    const { tally, groups } = this.#collector;
    for (const [signature, { kind, notes }] of this.#tables.verdicts) {
      const count = this.#instance.get(signature + HITS);
      if (kind !== 'counted') tally.rows[kind] += count;
      // The reader took the first such row, so each note has its line already.
      for (const note of notes) addNote(tally.notes, note.kind, { count, line: 0, examples: [] });
    }
    this.#tables.cells.drain(tally);
    const table = this.#tables.groups.drain(groups.slots, groups.openCount);
    for (let group = 0; group < table.count; group++) tally.rows.counted += table.figures.rows(group);
    tally.rows.filtered += this.#instance.exports.filteredRows.value;
    return table;
  }

  release(): void {
    this.#instance.release();
  }

  /** The position of the next row that has a mark, or else of the table's end. */
  #nextForReader(position: number): number {
    while ((this.#stops.at(-1) ?? position) < position) this.#stops.pop();
    return this.#stops.at(-1) ?? Number.POSITIVE_INFINITY;
  }

  #takeTail(): void {
    const { bytes } = this.#instance.views;
    const count = Math.min(this.#instance.exports.tailCount.value, TAIL_ROWS);
    for (let entry = TAIL; entry < TAIL + count * TAIL_ENTRY_BYTES; entry += TAIL_ENTRY_BYTES) {
      const position = bytes.readDoubleLE(entry);
      const record = bytes.subarray(entry + TAIL_TEXT, entry + TAIL_TEXT + bytes.readUInt32LE(entry + TAIL_LENGTH));
      this.#collector.keepInTail(position, bytes.readDoubleLE(entry + TAIL_LINE), this.#row.keepAt(record, position));
    }
  }

  #reset(): Tables {
    const { rules } = this.#collector.classifier;
    const cells = new CellEntries(this.#instance, this.#plan, this.#input, rules);
    const groups = new GroupEntries(this.#instance, this.#plan, this.#input);
    // In these keys a plain name with no trait needs no flags, and only its group needs its text.
    const isFree = this.#plan.table.keys.map(
      (column) => this.#plan.options.blankNames !== 'fill' && !rules.conditionColumns.includes(column),
    );
    this.#instance.reset({
      defineName: (index, entry, start, end, traits) => {
        if (isFree[index] && traits === 0 && groups.addPlainName(index, entry, start, end)) return;
        this.#addName(index, entry, cells.defineName(index, entry, start, end, traits));
      },
      defineDateShape: (entry, start, end) => cells.defineDateShape(entry, start, end),
      defineDate: (entry, start, end) => cells.defineDate(entry, start, end),
      defineNumber: (input, entry, start, end, refined) => cells.defineNumber(input, entry, start, end, refined !== 0),
      defineTraits: (entry, start, end) => cells.defineTraits(entry, start, end),
      mayHaveTrait: (trie, start, end) => cells.mayHaveTrait(trie, start, end),
      addGroup: (entry) => groups.addGroup(entry),
      addBucket: (entry) => groups.addBucket(entry),
      takeRow: (signature, start, end, line) => this.#takeRow(signature, start, end, line),
      listRejects: (count, textBytes) => this.#listRejects(count, textBytes),
    });
    compile(this.#instance.exports, this.#plan, this.#input, rules);
    const names = this.#plan.table.keys.map((_, key): Name[] | undefined =>
      this.#carriers.includes(key) ? [] : undefined,
    );
    return { cells, groups, verdicts: new Map(), names, lines: 0 };
  }

  #isCrowded(): boolean {
    const { entryCount, heapEnd } = this.#instance.exports;
    const { groups, lines } = this.#tables;
    const { limits, query } = this.#plan;
    // A group may have a name for each key, and buckets.
    const entriesOfGroups = groups.count * (1 + query.keys.length + 4 * query.accumulators.length);
    return (
      groups.count > limits.maxGroups ||
      entryCount.value > MAX_OTHER_ENTRIES + entriesOfGroups ||
      lines > MAX_ROWS ||
      heapEnd.value > MAX_HEAP_BYTES
    );
  }

  #addName(index: number, entry: number, name: Name): void {
    if (index >= this.#plan.table.keys.length) return;
    this.#tables.groups.addName(index, entry, name.text);
    this.#tables.names[index]?.push(name);
  }

  #takeRow(signature: number, start: number, end: number, line: number): void {
    // Should the row be past a limit, the error must name its line.
    this.lines = line;
    this.#takeNamesAbove();
    this.#row.read(this.#instance.views.bytes, start, end, true);
    this.#row.position = this.#offset + start - WINDOW;
    const verdict = this.#collector.take(this.#row, this.#firstLine + line);
    this.#giveNamesAbove();
    if (signature === 0) return;
    this.#tables.verdicts.set(signature, verdict);
    this.#writeVerdict(signature, verdict);
  }

  #writeVerdict(signature: number, verdict: Verdict): void {
    const { kind, isEvidence, notes, reject } = verdict;
    const { tally, wantsRejects, wantsStandouts } = this.#collector;
    const [quoting, ...others] = notes.filter(
      (note) => note.example !== undefined && wantsExamples(tally.notes[note.kind]),
    );
    const needsText = verdict.opensSection || (verdict.standsOut && wantsStandouts);
    const flags =
      (kind === 'counted' ? COUNTED : 0) |
      (isEvidence ? EVIDENCE : 0) |
      (verdict.carriesNames ? CARRIES : 0) |
      (reject && wantsRejects ? LISTED : 0) |
      (quoting?.example === 'row' || others.length > 0 || needsText ? FOR_READER : 0);
    this.#instance.set(signature + FLAGS, flags);
    this.#instance.set(signature + EXAMPLE_COLUMN, typeof quoting?.example === 'number' ? quoting.example : -1);
    this.#instance.set(signature + EXAMPLE_BIT, quoting ? 1 << NOTE_KINDS.indexOf(quoting.kind) : 0);
  }

  #listRejects(count: number, textBytes: number): void {
    const { bytes, words } = this.#instance.views;
    const texts = bytes.subarray(REJECT_TEXTS, REJECT_TEXTS + textBytes);
    // One string, cut into rows, is several times cheaper than a string for each.
    const ascii = isAscii(texts) ? texts.toString('latin1') : undefined;
    for (let index = 0, start = 0; index < count; index++) {
      const at = (REJECTS + REJECT_BYTES * index) / 4;
      const [signature, line, end] = [words[at] as number, words[at + 1] as number, words[at + 2] as number];
      const verdict = this.#tables.verdicts.get(signature) as Verdict;
      if (verdict.reject && this.#collector.wantsRejects) {
        const text = ascii?.slice(start, end) ?? this.#row.textAt(texts, start, end);
        this.#collector.listReject(verdict.reject, this.#firstLine + line, text);
      } else this.#instance.set(signature + FLAGS, this.#instance.get(signature + FLAGS) & ~LISTED);
      start = end;
    }
  }

  // For `#section` and `blankNames=fill`, the kernel and the classifier each carry names down, and tell the other when they hand over.

  #nameAbove(key: number): Name | undefined {
    const entry = this.#instance.exports.aboveOf(key);
    return entry === 0 ? undefined : this.#tables.names[key]?.[this.#instance.get(entry + NAME_INDEX)];
  }

  #takeNamesAbove(): void {
    const { above } = this.#collector.classifier;
    for (const key of this.#carriers) above[key] = this.#nameAbove(key) as Name;
  }

  #giveNamesAbove(): void {
    for (const key of this.#carriers) {
      const name = this.#collector.classifier.above[key] as Name;
      if (name === this.#nameAbove(key)) continue;
      const entry = this.#instance.exports.newAbove(key);
      this.#instance.set(entry + FLAGS, this.#tables.cells.nameFlags(key, name));
      this.#addName(key, entry, name);
    }
  }
}
