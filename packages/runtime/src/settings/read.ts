import { resolve } from 'node:path';
import type { StoreConfig } from '@tallyline/storage';
import { SETTINGS, type Setting } from './table.ts';

/** A setting that stops the start. Its message names the variable and the fix. */
export class SettingError extends Error {
  override readonly name = 'SettingError';
}

type Table = typeof SETTINGS;
type Camel<Name extends string> = Name extends `${infer Head}_${infer Rest}`
  ? `${Lowercase<Head>}${Capitalize<Camel<Rest>>}`
  : Lowercase<Name>;
type Values = {
  [Name in keyof Table as Camel<Name>]:
    | ReturnType<Table[Name]['read']>
    | (Table[Name] extends { default: string } ? never : undefined);
};

/** Each variable of the table under its camel-case name (`MAX_GROUPS` is `maxGroups`), and the store they describe. */
export type Settings = Values & { store: StoreConfig };

const camel = (name: string): string => name.toLowerCase().replace(/_(.)/g, (_, next: string) => next.toUpperCase());

function storeOf({ dataDir, s3Bucket, s3Prefix, s3Endpoint, s3PublicEndpoint }: Values): StoreConfig {
  if (s3Bucket) {
    return { kind: 's3', bucket: s3Bucket, prefix: s3Prefix, endpoint: s3Endpoint, publicEndpoint: s3PublicEndpoint };
  }
  if (s3Endpoint || s3Prefix) {
    throw new SettingError('S3_BUCKET must be set with S3_ENDPOINT or S3_PREFIX. Unset them to use DATA_DIR instead.');
  }
  return { kind: 'directory', path: dataDir };
}

/** Validates the environment, once at start. The error lists every wrong variable, one to a line. */
export function readSettings(environment: Record<string, string | undefined>): Settings {
  const faults: string[] = [];
  const entries = Object.entries<Setting>(SETTINGS).map(([name, setting]) => {
    const given = environment[name]?.trim() || setting.default;
    try {
      return [camel(name), given === undefined ? undefined : setting.read(given)];
    } catch (error) {
      faults.push(`${name} must be ${(error as Error).message}${setting.secret ? '' : `, not "${given}"`}.`);
      return [];
    }
  });
  if (faults.length > 0) throw new SettingError(faults.join('\n'));
  const values: Values = Object.fromEntries(entries);
  values.dataDir = resolve(values.dataDir);
  return { ...values, store: storeOf(values) };
}
