import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** A program to run, and what it needs added to the environment. */
export interface Program {
  path: string;
  env?: Record<string, string>;
}

export function findOnPath(name: string): string | undefined {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, file)).find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function installedRedis(): Program | undefined {
  const path = findOnPath('redis-server') ?? findOnPath('valkey-server');
  return path ? { path } : undefined;
}
