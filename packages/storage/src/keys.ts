const SEGMENT = '[\\w=@+-][\\w.=@+-]{0,254}';
const KEY = new RegExp(`^${SEGMENT}(?:/${SEGMENT})*$`);
const PREFIX = new RegExp(`^(?:${SEGMENT}/)*(?:${SEGMENT})?$`);

/** S3 allows 1,024 bytes and macOS as many in a path. The rest is for the bucket's prefix, or the data folder. */
const MAX_KEY_LENGTH = 512;

export const isKey = (key: string): boolean => key.length <= MAX_KEY_LENGTH && KEY.test(key);

export function checkKey(key: string): string {
  if (!isKey(key)) throw new TypeError(`${JSON.stringify(key)} is not a valid object key`);
  return key;
}

export function checkPrefix(prefix: string): string {
  if (!PREFIX.test(prefix)) throw new TypeError(`${JSON.stringify(prefix)} is not a valid key prefix`);
  return prefix;
}

/** Refuses the empty prefix too, so that a bug cannot delete the whole store. */
export function checkFolder(prefix: string): string {
  if (!prefix.endsWith('/')) throw new TypeError(`${JSON.stringify(prefix)} is not a folder: it must end with "/"`);
  return checkPrefix(prefix);
}
