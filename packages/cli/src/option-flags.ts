import type { JobOptions, ReadOptions } from '@tallyline/contracts';
import { type Command, InvalidArgumentError } from 'commander';

const FLAGS: Record<keyof ReadOptions, [value: string, help: string]> = {
  groupBy: ['<column>', 'the column to group by: its header, or a position such as #3'],
  sum: ['<column>', 'the column to add up'],
  date: ['<column>', 'the date column'],
  delimiter: ['<character>', 'such as ";" or "tab"'],
  quote: ['<character>', 'the character that quotes cells'],
  charset: ['<name>', 'such as utf-8 or windows-1252'],
  sheet: ['<name>', "a workbook's sheet, by name or as #2"],
  header: ['<auto|true|false>', 'whether there is a header row'],
  headers: ['<names>', 'column names for a file without them, with commas between or as JSON'],
  decimal: ['<mark>', '"." or ","'],
  dateOrder: ['<dmy|mdy|ymd>', 'how to read a date such as 01/02/03'],
  normalize: ['<title|none>', '"none" keeps names as written'],
  maxSkipped: ['<rows>', 'fail when more rows than this are skipped'],
  from: ['<YYYY-MM-DD>', 'the first day to count'],
  to: ['<YYYY-MM-DD>', 'the last day to count'],
  filters: ['<json>', 'count only these values, such as \'{"Region":["North","East"]}\''],
  period: ['<period>', 'total by day, week, month, quarter or year'],
  bom: ['', 'begin each CSV with a byte-order mark, so that Excel shows accents'],
};

/** Adds a flag for every reading option: `--group-by` for `groupBy`. */
export function withReadFlags(command: Command): Command {
  for (const [name, [value, help]] of Object.entries(FLAGS)) {
    command.option(`--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} ${value}`.trim(), help);
  }
  return command;
}

/** The reading options among a command's flags, and any job options named in `also`. Throws `INVALID_OPTION`. */
export async function optionsFromFlags(flags: object, also: readonly (keyof JobOptions)[] = []): Promise<JobOptions> {
  const given = Object.entries(flags).filter(([name]) => name in FLAGS || also.includes(name as keyof JobOptions));
  // The validator takes longer to load than a small file takes to read.
  return given.length === 0 ? {} : (await import('@tallyline/contracts')).parseOptions(given);
}

/** For a flag that counts something. */
export function positiveInteger(text: string): number {
  if (!/^[1-9]\d{0,3}$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1 to 9999.');
  return Number(text);
}
