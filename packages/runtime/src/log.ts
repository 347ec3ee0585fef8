import { type Logger, pino } from 'pino';
import type { Settings } from './settings/read.ts';

export type Log = Logger;

/** Readable lines on a terminal, JSON elsewhere. */
export async function createLog({ logLevel }: Pick<Settings, 'logLevel'>, service: string): Promise<Log> {
  const options = { level: logLevel, base: { service }, timestamp: pino.stdTimeFunctions.isoTime };
  if (!process.stdout.isTTY) return pino({ ...options, formatters: { level: (level) => ({ level }) } });
  const { default: pretty } = await import('pino-pretty');
  return pino(options, pretty({ sync: true, singleLine: true, ignore: 'service', translateTime: 'SYS:HH:MM:ss' }));
}
