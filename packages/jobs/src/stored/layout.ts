import { createHash, randomBytes } from 'node:crypto';
import type { JobRef, Part } from '../records.ts';

export const JOBS = 'jobs/';
export const CLAIMS = 'claims/';

/** The objects in a job's folder that have a fixed name. */
export const FILES = {
  upload: 'upload',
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

export const newRunId = (): string => randomBytes(6).toString('hex');

export const outputKey = (job: JobRef, run: string, part: Part | 'table'): string =>
  `${folderOf(job)}${run}.${part === 'table' ? part : `${part}.csv`}`;

/** For what passes between a job's shards. It is removed when the job ends. */
export const scratchKey = (job: JobRef, name: string): string => `${folderOf(job)}scratch/${name}`;

export const importKey = (job: JobRef, run: string): string => `${folderOf(job)}${run}.upload`;

export const claimKey = (tenant: string, idempotencyKey: string): string =>
  `${CLAIMS}${escapeTenant(tenant)}/${createHash('sha256').update(idempotencyKey).digest('hex')}`;
