/** Folders, hidden files, and what macOS, Windows, Office and Spark leave beside files. */
const CLUTTER = /\/$|(^|\/)(__MACOSX\/|(\._|~\$|\.~lock\.)[^/]*$|(\.DS_Store|Thumbs\.db|desktop\.ini|_SUCCESS)$)/i;
const HIDDEN = /(^|\/)\.[^./]/;
const NOTES = /(^|\/)(read[ _-]?me|licen[cs]e|notice)(\.(txt|md|pdf|html?))?$/i;
const TABLE_EXTENSION = /^([ctp]sv|tab|txt|dat|xls[xmb]?|f?ods|parquet|jsonl?|ndjson|gz|zip)$/i;
/** The `05` of `sales.2024.05` and the `001` of a split file are no extensions. */
const EXTENSION = /\.([a-z][a-z\d]{0,7})$/i;

/** Making one takes 20 ms, which a job of one file is spared. */
let collator: Intl.Collator | undefined;

function inOrder(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a, b);
}

/**
 * Which files of an archive or folder are read, in the natural order of their names. `others` are those that the user
 * must be told were left out. A lone file is data whatever its name, since its content tells its format.
 */
export function sortOutFiles<File extends { name: string; size: number }>(
  all: readonly File[],
): { data: File[]; others: File[] } {
  const present = all.filter(({ name }) => !CLUTTER.test(name));
  const files = present.length > 1 ? present.filter(({ name }) => !NOTES.test(name) && !HIDDEN.test(name)) : present;
  files.sort((a, b) => inOrder(a.name, b.name));
  const isData = ({ name, size }: File): boolean =>
    files.length === 1 || (size > 0 && TABLE_EXTENSION.test(EXTENSION.exec(name)?.[1] ?? 'csv'));
  return { data: files.filter(isData), others: files.filter((file) => !isData(file)) };
}

/** The names, with ` (2)`, ` (3)` and so on after those that came before. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const uses = new Map<string, number>();
  return names.map((name) => {
    let use = (uses.get(name) ?? 0) + 1;
    while (use > 1 && taken.has(`${name} (${use})`)) use++;
    uses.set(name, use);
    return use === 1 ? name : `${name} (${use})`;
  });
}
