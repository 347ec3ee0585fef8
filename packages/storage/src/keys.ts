const SEGMENT = '[\\w=@+-][\\w.=@+-]*';
const KEY = new RegExp(`^${SEGMENT}(?:/${SEGMENT})*$`);
const PREFIX = new RegExp(`^(?:${SEGMENT}/)*(?:${SEGMENT})?$`);

/** Short enough that the directory store can name a temporary file after the whole key. */
const MAX_KEY_LENGTH = 230;

export const isKey = (key: string): boolean => key.length <= MAX_KEY_LENGTH && KEY.test(key);

export function checkKey(key: string): string {
  if (!isKey(key)) throw new TypeError(`${JSON.stringify(key)} is not a valid object key`);
  return key;
}

export function checkPrefix(prefix: string): string {
  if (!PREFIX.test(prefix)) throw new TypeError(`${JSON.stringify(prefix)} is not a valid key prefix`);
  return prefix;
}

/** Refuses the empty prefix too, so that no slip can empty the store. */
export function checkFolder(prefix: string): string {
  if (!prefix.endsWith('/')) throw new TypeError(`${JSON.stringify(prefix)} is not a folder: it must end with "/"`);
  return checkPrefix(prefix);
}
