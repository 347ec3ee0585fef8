import { unseal } from '../seal.ts';
import type { ObjectStore } from '../store.ts';

const FORMAT = 2;
export const RESUMABLE_PREFIX = 'resumable/';
/** How long an unfinished upload is kept after its last byte. */
export const EXPIRY_MS = 24 * 60 * 60 * 1000;

export interface ResumableRef {
  tenant: string;
  id: string;
}

export interface ResumableRecord {
  format: number;
  createdAt: number;
  /** The folder of the pieces. It is random, so that an id used again never meets pieces from its last use. */
  pieces: string;
  /** Missing while the length is deferred. */
  size?: number;
  metadata?: Record<string, string | null>;
  idempotencyKey?: string;
  /** Every byte has arrived. Set before there is a job, since the job removes the pieces. */
  complete?: boolean;
  jobId?: string;
}

/** Capitals are escaped, or tenants Ann and ann would share a folder on a disk that ignores case. */
export const folderOf = ({ tenant, id }: ResumableRef): string =>
  `${RESUMABLE_PREFIX}${tenant.replace(/[A-Z]/g, (capital) => `=${capital.charCodeAt(0).toString(16)}`)}/${id}/`;

export function uploadAt(key: string): ResumableRef {
  const [, tenant = '', id = ''] = key.split('/');
  return { tenant: decodeURIComponent(tenant.replaceAll('=', '%')), id };
}

export const recordKey = (upload: ResumableRef): string => `${folderOf(upload)}upload.json`;
export const piecesOf = (upload: ResumableRef, record: ResumableRecord): string =>
  `${folderOf(upload)}${record.pieces}/`;

export const newRecord = (fields: Pick<ResumableRecord, 'size' | 'metadata' | 'idempotencyKey'>): ResumableRecord => ({
  format: FORMAT,
  createdAt: Date.now(),
  pieces: crypto.randomUUID(),
  ...fields,
});

export async function readRecord(store: ObjectStore, upload: ResumableRef): Promise<ResumableRecord | undefined> {
  const body = await store.get(recordKey(upload));
  const record =
    body && unseal<ResumableRecord>(recordKey(upload), body, ({ format }) => format === 1 || format > FORMAT);
  if (record && record.format > FORMAT) {
    throw new Error(`${recordKey(upload)} was written by a later release. Upgrade Tallyline.`);
  }
  return record;
}
