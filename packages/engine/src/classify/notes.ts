import { shorten } from '../wording.ts';

const MAX_EXAMPLES = 5;

export const NOTE_KINDS = [
  'summaryRow',
  'suspectRow',
  'movedHeader',
  'splitNumber',
  'shortRow',
  'badDate',
  'serialDate',
  'undatedFiltered',
  'missingFormula',
  'zeroFormula',
  'savedFormula',
] as const;
export type NoteKind = (typeof NOTE_KINDS)[number];

/** Rows of one kind that a warning will speak of. */
export interface Note {
  count: number;
  /** Of the first. */
  line: number;
  examples: string[];
}

export type Notes = Partial<Record<NoteKind, Note>>;

export const wantsExamples = (note: Note | undefined): boolean => (note?.examples.length ?? 0) < MAX_EXAMPLES;

export function addNote(notes: Notes, kind: NoteKind, { count, line, examples }: Note): void {
  notes[kind] ??= { count: 0, line, examples: [] };
  const note = notes[kind];
  note.count += count;
  for (const example of examples.map((text) => shorten(text.trim(), 80))) {
    if (wantsExamples(note) && !note.examples.includes(example)) note.examples.push(example);
  }
}
