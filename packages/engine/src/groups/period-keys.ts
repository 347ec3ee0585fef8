// In a job with `period`, a group's key is its name and then its period. Otherwise it is the name alone.

const DIGITS = 8;
/** Stands for period 0, so that the undated sort last. */
const UNDATED = '9'.repeat(DIGITS);

/** The digits, and before them the byte that sorts a name ahead of any longer one. */
export const PERIOD_BYTES = 1 + DIGITS;

export const periodKey = (name: string, period: number): string =>
  `${name}\0${period === 0 ? UNDATED : String(period).padStart(DIGITS, '0')}`;

export const nameOfKey = (key: string): string => key.slice(0, -PERIOD_BYTES);

export const periodOfKey = (key: string): number | null => (key.endsWith(UNDATED) ? null : Number(key.slice(-DIGITS)));
