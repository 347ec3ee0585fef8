import { randomUUID } from 'node:crypto';

const LAST_MS = 2 ** 48 - 1;
const LAST_TICK = 0xfff;
const SHAPE = /^[0-9a-f]{8}-[0-9a-f]{4}-8[0-9a-f]{3}-[0-9a-f]{4}-[0-9a-f]{12}$/;

let ms = 0;
let tick = 0;

/**
 * A version 8 UUID that begins with the time counted backwards. A store lists keys in ascending order only, so this
 * is what lets it list a tenant's jobs newest first, with no index to keep or to lose.
 */
export function newJobId(now = Date.now()): string {
  tick = now === ms ? Math.min(tick + 1, LAST_TICK) : 0;
  ms = now;
  const time = (LAST_MS - now).toString(16).padStart(12, '0');
  const order = (LAST_TICK - tick).toString(16).padStart(3, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-8${order}${randomUUID().slice(18)}`;
}

export const isJobId = (text: string): boolean => SHAPE.test(text);

export const createdAtOf = (id: string): number => LAST_MS - Number.parseInt(id.slice(0, 8) + id.slice(9, 13), 16);
