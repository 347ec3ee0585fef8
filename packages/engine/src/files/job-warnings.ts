import { createHash } from 'node:crypto';
import type { Warning } from '@tallyline/contracts';
import { parseDecimal } from '@tallyline/contracts/decimal';
import { mixedCurrencies } from '../merge/meaning-warnings.ts';
import type { Query } from '../query/query.ts';
import { report, type Watch } from '../request.ts';
import { headerKey } from '../values/names.ts';
import { counted, listed, quoted } from '../wording.ts';
import { type FileSet, named } from './file-set.ts';
import type { Account, Entry } from './ledger.ts';

/** Of the files that have one kind of warning, this many each get their own. */
const MAX_OF_A_KIND = 10;

/** What is doubtful about the files together, and then about each. */
export async function jobWarnings(files: FileSet, query: Query, account: Account, watch: Watch): Promise<Warning[]> {
  const { entries, ignored } = account;
  const filled = entries.filter(({ counts }) => counts.rowsCounted > 0);
  return [
    ...(await duplicates(files, filled, watch)),
    ...differingColumns(filled),
    ...currencies(query, filled),
    ...totalOfOthers(query, filled),
    ...(ignored.length > 0 ? [{ code: 'FILES_IGNORED', message: ignoredMessage(ignored) }] : []),
    ...entries.filter(({ part }) => part.isAlone).flatMap(({ warnings }) => warnings),
  ].concat(ownWarnings(entries.filter(({ part }) => !part.isAlone)));
}

const ignoredMessage = (names: string[]): string => `Left out as holding no table: ${listed(names)}.`;

const about = ({ part }: Entry, warning: Warning): Warning => ({
  ...warning,
  message: named(part, warning.message),
  file: part.name,
});

const namesOf = (entries: Entry[]): string => listed(entries.map(({ part }) => part.name));

function groupsOf<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** With a file for each day, a row of totals in each must not make thousands of warnings. */
function limited(warnings: Warning[]): Warning[] {
  const { code } = warnings[0] ?? { code: '' };
  const more = [...new Set(warnings.slice(MAX_OF_A_KIND).map(({ file }) => file ?? ''))];
  const rest = { code, message: `The same holds for ${counted(more.length, 'more file')}: ${listed(more)}.` };
  return more.length === 0 ? warnings : [...warnings.slice(0, MAX_OF_A_KIND), rest];
}

function ownWarnings(entries: Entry[]): Warning[] {
  // Among other files, one with no rows is a day without sales.
  const hasRows = entries.some(({ counts }) => counts.rowsCounted > 0);
  const all = entries.flatMap((entry) =>
    entry.warnings.filter(({ code }) => code !== 'NO_ROWS' || !hasRows).map((warning) => about(entry, warning)),
  );
  return groupsOf(all, ({ code }) => code).flatMap(limited);
}

/** Only files that agree in size and in every figure are read again to be compared, which is seldom. */
async function duplicates(files: FileSet, entries: Entry[], watch: Watch): Promise<Warning[]> {
  const sizeOf = ({ part }: Entry): number | undefined => (part.member ?? files.files[part.file])?.size;
  const suspects = groupsOf(entries, (entry) => JSON.stringify([sizeOf(entry), entry.detected.sheet, entry.counts]));
  const isSuspect = new Set(suspects.filter((group) => group.length > 1).flat());
  const ordered = entries.filter((entry) => isSuspect.has(entry));
  const fileIndexes = ordered.map(({ part }) => part.file);
  const firsts = new Map<string, Entry>();
  const warnings: Warning[] = [];
  for (const [index, entry] of ordered.entries()) {
    files.openAhead(fileIndexes, index);
    const source = await files.open(entry.part);
    const hash = createHash('sha256');
    for await (const chunk of source.read(0, source.size)) {
      hash.update(chunk);
      report(watch, 0);
    }
    const identity = hash.digest('base64') + (entry.detected.sheet ?? '');
    const first = firsts.get(identity);
    const message = `It has the same bytes as ${quoted(first?.part.name ?? '')}, and both were counted.`;
    if (first) warnings.push(about(entry, { code: 'DUPLICATE_FILE', message }));
    else firsts.set(identity, entry);
  }
  return limited(warnings);
}

/** Columns that an option names by their header are the same in every file, so this is about the others. */
function differingColumns(entries: Entry[]): Warning[] {
  const columnsOf = ({ plan: { table }, detected }: Entry): string[] =>
    [...table.keys, ...table.inputs, table.date ?? -1].flatMap((column) => detected.columns[column] ?? []);
  const kinds = groupsOf(entries, (entry) => columnsOf(entry).map(headerKey).join('\0'));
  const [usual, ...others] = kinds.sort((a, b) => b.length - a.length) as [Entry, ...Entry[]][];
  if (!usual) return [];
  const reference = `${quoted(usual[0].part.name)} by ${listed(columnsOf(usual[0]))}`;
  return limited(
    others.flat().map((entry) => {
      const message = `It was totalled by the columns ${listed(columnsOf(entry))}, but ${reference}. Check that they mean the same.`;
      return about(entry, { code: 'COLUMNS_DIFFER', message });
    }),
  );
}

/** Each file that mixes currencies says so itself, and files that are kept apart may each have their own. */
function currencies(query: Query, entries: Entry[]): Warning[] {
  const isKeptApart = (key: string): boolean => query.keys.includes(key);
  const together = groupsOf(entries, ({ part, detected }) =>
    JSON.stringify([isKeptApart('#file') && part.fileName, isKeptApart('#sheet') && detected.sheet]),
  );
  for (const group of together) {
    const unmixed = group.filter(({ warnings }) => warnings.every(({ code }) => code !== 'MIXED_CURRENCIES'));
    const seen = query.inputs.map((_, input) => new Set(unmixed.flatMap((entry) => entry.currencies[input] ?? [])));
    const warning = unmixed.length > 1 && mixedCurrencies(query, seen);
    if (!warning) continue;
    const examples = groupsOf(unmixed, (entry) => entry.currencies.join()).map(([first]) => first as Entry);
    return [{ ...warning, message: `${warning.message} Compare ${namesOf(examples)}.` }];
  }
  return [];
}

/** A sheet for the year beside those for its months, or the result of an earlier job in the folder. */
function totalOfOthers({ outputs }: Query, entries: Entry[]): Warning[] {
  if (entries.length < 3 || outputs[0]?.function !== 'sum') return [];
  const totals = entries.map(({ counts }) => parseDecimal(counts.totalExact));
  const all = totals.reduce((sum, total) => sum + total, 0n);
  const entry = entries[totals.findIndex((total) => total !== 0n && 2n * total === all)];
  if (!entry) return [];
  const message = `It was counted, but its total of ${entry.counts.totalExact} equals that of all the others together.`;
  return [about(entry, { code: 'POSSIBLE_SUBTOTALS', message })];
}
