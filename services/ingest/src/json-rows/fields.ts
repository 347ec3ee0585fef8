import type { JobOptions } from '@tallyline/contracts';

/** A row's values, by the number of their field in `Fields`. */
export type Row = Record<number, string | number | boolean | null>;

/** The fields that a job reads unless its options name others, by the option that would choose each. */
const DEFAULTS = { groupBy: 'department', date: 'date', sum: 'sales' } as const;
export const DEFAULT_FIELDS: readonly string[] = Object.values(DEFAULTS);
export const [DEPARTMENT, DATE, SALES] = [0, 1, 2] as const;

/** Every row is stored with a cell for every field, so without a limit a small body could make a vast file. */
const MAX_FIELDS = 200;
const MAX_NAME_LENGTH = 1000;

/** Numbers the fields of the rows: the three default ones, then the others in the order in which they are met. */
export class Fields {
  readonly names: string[] = [...DEFAULT_FIELDS];
  readonly #numbers = new Map(DEFAULT_FIELDS.map((name, number) => [name, number]));
  readonly #used = new Set<number>();

  /** Gives `undefined` for a field past the limits, which is not kept. */
  add(name: string): number | undefined {
    let number = this.#numbers.get(name);
    if (number === undefined) {
      if (this.names.length === MAX_FIELDS || name.length > MAX_NAME_LENGTH) return undefined;
      number = this.names.push(name) - 1;
      this.#numbers.set(name, number);
    }
    this.#used.add(number);
    return number;
  }

  /** The numbers of the fields that at least one row has, in order. */
  get used(): number[] {
    return [...this.#used].sort((a, b) => a - b);
  }
}

/** Which default field an option's text means, if any. As in a file, case does not matter and `#3` is the third. */
function defaultFieldNamed(text: string): number | undefined {
  const name = text
    .replace(/[\p{Cc}\p{Cf}]/gu, '')
    .trim()
    .toLowerCase();
  const number = DEFAULT_FIELDS.findIndex((field, index) => name === field || name === `#${index + 1}`);
  return number < 0 ? undefined : number;
}

/** Whether the options may refer to fields other than the default ones. */
export function readsOtherFields(options: JobOptions): boolean {
  const { groupBy, sum, date, filters = {} } = options;
  return (
    ['keys', 'measures', 'exclude', 'negate'].some((option) => option in options) ||
    [groupBy, sum, date, ...Object.keys(filters)].some((text) => text && defaultFieldNamed(text) === undefined)
  );
}

/**
 * The options that keep the default fields in their roles in a file of the given `columns`. Left to detection, a field
 * such as `amount` or `category` would compete with them. Positions are used because `Date` may stand beside `date`.
 */
export function defaultRoles(columns: number[], options: JobOptions): JobOptions {
  const roles: JobOptions = {};
  for (const option of ['groupBy', 'date', 'sum'] as const) {
    if ((option === 'groupBy' && 'keys' in options) || (option === 'sum' && 'measures' in options)) continue;
    const column = columns.indexOf(defaultFieldNamed(options[option] ?? DEFAULTS[option]) ?? -1);
    if (column >= 0) roles[option] = `#${column + 1}`;
  }
  return roles;
}
