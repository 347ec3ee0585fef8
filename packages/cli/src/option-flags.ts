import type { JobOptions, ReadOptions } from '@tallyline/contracts';
import { type Command, InvalidArgumentError, Option } from 'commander';

const FLAGS: Record<keyof ReadOptions, [value: string, help: string]> = {
  groupBy: ['<column>', 'the column to group by: its header, or a position such as #3'],
  sum: ['<column>', 'the column to add up'],
  date: ['<column>', 'the date column'],
  keys: ['<column>', 'a column to group by, in place of --group-by; up to 4 times'],
  measures: ['<measure>', 'in place of --sum, such as \'sum(Quantity * "Unit Price") as Revenue\'; up to 16 times'],
  delimiter: ['<character>', 'such as ";" or "tab"'],
  quote: ['<character>', 'the character that quotes cells'],
  charset: ['<name>', 'such as utf-8 or windows-1252'],
  sheet: ['<name>', "a workbook's sheet, by name or as #2"],
  table: ['<#number>', 'which of several tables in a file or sheet, such as #2'],
  header: ['<auto|true|false>', 'whether there is a header row'],
  headers: ['<names>', 'column names for a file without them, with commas between or as JSON'],
  decimal: ['<mark>', '"." or ","'],
  dateOrder: ['<dmy|mdy|ymd>', 'how to read a date such as 01/02/03'],
  normalize: ['<title|none|fold>', '"none" keeps names as written; "fold" joins those that look alike'],
  blankNames: ['<skip|keep|fill>', '"keep" groups blank names as ""; "fill" takes the nearest name above'],
  summaryRows: ['<auto|count>', '"count" takes rows of totals as data too'],
  guess: ['', 'where several columns fit, take the likeliest and warn'],
  strict: ['', 'fail on any warning that may bear on a figure'],
  maxSkipped: ['<rows>', 'fail when more rows than this are skipped'],
  from: ['<YYYY-MM-DD>', 'the first day to count'],
  to: ['<YYYY-MM-DD>', 'the last day to count'],
  filters: ['<json>', 'count only these values, such as \'{"Region":["North","East"]}\''],
  exclude: ['<json>', 'leave out the rows with these values'],
  negate: ['<json>', 'turn the sign of the rows with these values, such as \'{"Type":"Refund"}\''],
  period: ['<period>', 'total by day, week, month, quarter or year'],
  bom: ['', 'begin each CSV with a byte-order mark, so that Excel shows accents'],
};

/** These options are lists, with a flag that takes one item and may be repeated. Under its own name, each takes JSON. */
const ITEM_FLAGS: Partial<Record<string, string>> = { keys: 'key', measures: 'measure' };

const append = (item: string, items: string[] = []): string[] => [...items, item];

/** Adds a flag for every reading option: `--group-by` for `groupBy`. */
export function withReadFlags(command: Command): Command {
  for (const [name, [value, help]] of Object.entries(FLAGS)) {
    const flag = ITEM_FLAGS[name];
    const spelled = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} ${value}`.trim();
    if (flag) command.option(`--${flag} ${value}`, help, append).addOption(new Option(spelled).hideHelp());
    else command.option(spelled, help);
  }
  return command;
}

/** The reading options among a command's flags, and any job options named in `also`. Throws `INVALID_OPTION`. */
export async function optionsFromFlags(flags: object, also: readonly (keyof JobOptions)[] = []): Promise<JobOptions> {
  const optionOf = (flag: string): string => Object.keys(ITEM_FLAGS).find((name) => ITEM_FLAGS[name] === flag) ?? flag;
  const given = Object.entries(flags)
    .map(([flag, value]) => [optionOf(flag), value] as const)
    .filter(([name]) => name in FLAGS || also.includes(name as keyof JobOptions));
  // The validator takes longer to load than a small file takes to read.
  return given.length === 0 ? {} : (await import('@tallyline/contracts')).parseOptions(given);
}

/** For a flag that counts something. */
export function positiveInteger(text: string): number {
  if (!/^[1-9]\d{0,3}$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1 to 9999.');
  return Number(text);
}
