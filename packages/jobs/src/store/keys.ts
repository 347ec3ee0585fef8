import { createHash, randomUUID } from 'node:crypto';
import type { JobRef, Part } from '../records.ts';

// Job ids, and the key of every object that a job has in the store. "The stored format" in docs/reliability.md says
// what each object holds.

const LAST_MS = 2 ** 48 - 1;
const LAST_TICK = 0xfff;
const JOB_ID = /^[0-9a-f]{8}-[0-9a-f]{4}-8[0-9a-f]{3}-[0-9a-f]{4}-[0-9a-f]{12}$/;

let ms = 0;
let tick = 0;

/**
 * A version 8 UUID that begins with the time counted backwards. A store lists keys in ascending order only, so this
 * is what lets it list a tenant's jobs newest first, with no index to keep or to lose.
 */
export function newJobId(now = Date.now()): string {
  tick = now === ms ? Math.min(tick + 1, LAST_TICK) : 0;
  ms = now;
  const order = (LAST_TICK - tick).toString(16).padStart(3, '0');
  return `${timePrefix(now)}-8${order}${randomUUID().slice(18)}`;
}

/** How the ids of that millisecond begin. It sorts before them, and after the ids of all later jobs. */
export function timePrefix(createdAt: number): string {
  const time = (LAST_MS - Math.max(0, Math.min(createdAt, LAST_MS))).toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}`;
}

export const isJobId = (text: string): boolean => JOB_ID.test(text);

export const createdAtOf = (id: string): number => LAST_MS - Number.parseInt(id.slice(0, 8) + id.slice(9, 13), 16);

export const JOBS = 'jobs/';
export const CLAIMS = 'claims/';
export const INDEX = 'index/';

/** The objects in a job's folder that have a fixed name. */
export const FILES = {
  upload: 'upload',
  fileList: 'files.json',
  manifest: 'manifest.json',
  imported: 'imported.json',
  ending: 'ending.json',
  webhookDue: 'webhook.due',
  delivery: 'webhook.json',
} as const;

/** Capitals are escaped too, since some file systems cannot tell `Acme` from `acme`. */
export const escapeTenant = (tenant: string): string =>
  tenant.replace(/[^a-z0-9_-]/gu, (character) => Buffer.from(character).toString('hex').replace(/../g, '=$&'));

/** `tenant/id`: a job's name in the store and in Redis. */
export const pathOf = (job: JobRef): string => `${escapeTenant(job.tenant)}/${job.id}`;

export function refOf(path: string): JobRef {
  const [tenant = '', id = ''] = path.split('/');
  return { tenant: decodeURIComponent(tenant.replaceAll('=', '%')), id };
}

export const tenantFolder = (tenant: string): string => `${JOBS}${escapeTenant(tenant)}/`;
export const folderOf = (job: JobRef): string => `${JOBS}${pathOf(job)}/`;
export const keyOf = (job: JobRef, file: keyof typeof FILES): string => folderOf(job) + FILES[file];

/** Goes in the keys that one run of a task writes, so that two runs never write the same object. */
export const newRunId = (): string => randomUUID().slice(-12);

export const outputKey = (job: JobRef, run: string, part: Part | 'table'): string =>
  `${folderOf(job)}${run}.${part === 'table' ? part : `${part}.csv`}`;

/** Scratch holds the plan and partial results of a sharded job. It is removed when the job ends. */
export const scratchKey = (job: JobRef, name: string): string => `${folderOf(job)}scratch/${name}`;

/** The files of a form after the first, which is the job's `upload`. */
export const FORM_FILES = 'files/';
export const formFileKey = (job: JobRef, place: number): string => `${folderOf(job)}${FORM_FILES}${place}`;

export const importKey = (job: JobRef, run: string): string => `${folderOf(job)}${run}.upload`;

/** Most jobs complete, so only the other two endings are worth a write to an index. */
export const INDEXED = ['failed', 'cancelled'] as const;
export type IndexedStatus = (typeof INDEXED)[number];
export const isIndexed = (status: string): status is IndexedStatus => INDEXED.includes(status as IndexedStatus);

export const indexKey = ({ tenant, id }: JobRef, status: IndexedStatus): string =>
  `${INDEX}${escapeTenant(tenant)}/${status}/${id}`;

export const claimFolder = (tenant: string): string => `${CLAIMS}${escapeTenant(tenant)}/`;

export const claimKey = (tenant: string, idempotencyKey: string): string =>
  claimFolder(tenant) + createHash('sha256').update(idempotencyKey).digest('hex');
