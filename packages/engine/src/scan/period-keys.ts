// In a job with `period`, a group's key is its period and then its name. Otherwise it is the name alone.

const DIGITS = 8;
/** Stands for period 0, so that the undated sort last. */
const UNDATED = '9'.repeat(DIGITS);

export const periodKey = (period: number, name: string): string =>
  (period === 0 ? UNDATED : String(period).padStart(DIGITS, '0')) + name;

export const periodOfKey = (key: string): number | null =>
  key.startsWith(UNDATED) ? null : Number(key.slice(0, DIGITS));

export const nameOfKey = (key: string): string => key.slice(DIGITS);
