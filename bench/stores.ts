import { createBucket, type Env, type Serve, startServe } from '../tests/support/index.ts';

export const STORES = ['directory', 'S3'] as const;

/** Runs `work` against `tallyline serve`, with every default and its own append-only Redis. */
export async function withServe<T>(
  store: (typeof STORES)[number],
  work: (serve: Serve) => Promise<T>,
  env: Env = {},
  program?: string,
): Promise<T> {
  const bucket = store === 'S3' ? await createBucket() : undefined;
  const serve = await startServe({ ...bucket?.env, ...env }, program);
  try {
    return await work(serve);
  } finally {
    await serve.stop();
    bucket?.store.close();
  }
}
