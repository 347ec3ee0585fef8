import { type Logger, pino, stdSerializers } from 'pino';
import type { Settings } from './settings/read.ts';
import { mapStack } from './source-maps.ts';

export type Log = Logger;

function serializeError(error: Error): unknown {
  const serialized = stdSerializers.err(error);
  if (typeof serialized?.stack === 'string') serialized.stack = mapStack(serialized.stack);
  return serialized;
}

/** Readable lines on a terminal, JSON elsewhere. */
export async function createLog({ logLevel }: Pick<Settings, 'logLevel'>, service: string): Promise<Log> {
  const serializers = { err: serializeError };
  const options = { level: logLevel, base: { service }, timestamp: pino.stdTimeFunctions.isoTime, serializers };
  // Node prints the stack of an error that ends the process.
  process.on('uncaughtExceptionMonitor', (error) => {
    if (error?.stack) error.stack = mapStack(error.stack);
  });
  if (!process.stdout.isTTY) return pino({ ...options, formatters: { level: (level) => ({ level }) } });
  const { default: pretty } = await import('pino-pretty');
  return pino(options, pretty({ sync: true, singleLine: true, ignore: 'service', translateTime: 'SYS:HH:MM:ss' }));
}
