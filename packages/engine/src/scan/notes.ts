import { shorten } from '../wording.ts';

const MAX_EXAMPLES = 5;

export type NoteKind =
  'summaryRow' | 'badDate' | 'serialDate' | 'shortRow' | 'splitNumber' | 'undatedFiltered' | 'movedHeader';

/** Rows of one kind that a warning will speak of. */
export interface Note {
  count: number;
  /** Of the first. */
  line: number;
  examples: string[];
}

export type Notes = Partial<Record<NoteKind, Note>>;

export function addNote(notes: Notes, kind: NoteKind, { count, line, examples }: Note): void {
  notes[kind] ??= { count: 0, line, examples: [] };
  const note = notes[kind];
  note.count += count;
  for (const example of examples.map((text) => shorten(text.trim(), 80))) {
    if (note.examples.length < MAX_EXAMPLES && !note.examples.includes(example)) note.examples.push(example);
  }
}
