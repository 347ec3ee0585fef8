import { crc32 } from 'node:zlib';
import { StoreDamagedError } from './errors.ts';

/*
 * A sealed record is a JSON object whose first field is the CRC-32 of all the text after that field:
 *
 *   {"crc32":"0a1b2c3d","format":2,...}
 *
 * It is still plain JSON, so a release that knows nothing of seals can read its version.
 */

const OPENING = '{"crc32":"';
const SEAL_LENGTH = `${OPENING}00000000",`.length;

const sealOf = (rest: string | Uint8Array): string => `${OPENING}${crc32(rest).toString(16).padStart(8, '0')}",`;

/** The text of a record, which must have at least one field. */
export function seal(record: object): string {
  const rest = JSON.stringify(record).slice(1);
  return sealOf(rest) + rest;
}

/**
 * Parses a stored record, and throws `StoreDamagedError` if it is cut or altered. `mayLackSeal` is asked about a record
 * that has no seal, to let through those that were written before there were any.
 */
export function unseal<Value>(key: string, body: Buffer, mayLackSeal = (_: Value): boolean => false): Value {
  if (body.toString('latin1', 0, OPENING.length) === OPENING) {
    const rest = body.subarray(SEAL_LENGTH);
    if (body.toString('latin1', 0, SEAL_LENGTH) !== sealOf(rest))
      throw new StoreDamagedError(key, 'fails its checksum');
    return JSON.parse(`{${rest}`);
  }
  try {
    const record = JSON.parse(body.toString());
    if (mayLackSeal(record)) return record;
  } catch (error) {
    throw new StoreDamagedError(key, 'is not a whole record', error);
  }
  throw new StoreDamagedError(key, 'has lost its checksum');
}
