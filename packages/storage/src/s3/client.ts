import { S3Client } from '@aws-sdk/client-s3';
import type { S3Config } from '../config.ts';
import { createAgents } from './agents.ts';

const ignore = (): void => {};

export function createClient(config: S3Config, endpoint = config.endpoint): S3Client {
  // The range in package.json keeps to releases that run on Node 20, so the SDK's notice about later ones is noise.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  return new S3Client({
    endpoint,
    forcePathStyle: config.endpoint !== undefined,
    region: config.region ?? (process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || 'us-east-1'),
    credentials: config.credentials && { ...config.credentials },
    // `Bucket` retries instead, because the SDK cannot send a streamed body again.
    maxAttempts: 1,
    // The default checksums cost a pass over every byte, and other servers than AWS refuse them on a stream.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    expectContinueHeader: false,
    requestHandler: createAgents(),
    // Faults reach the caller as errors. Without a logger the SDK prints some of them too.
    logger: { debug: ignore, info: ignore, warn: ignore, error: ignore },
  });
}
