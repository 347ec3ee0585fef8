import { expect, test } from 'vitest';
import { Caller, refusal } from '../api/rig/caller.ts';
import { createBucket, runTallyline, scratchFolder, startServe, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { s3Error, startS3Front } from '../support/s3-front.ts';

const isConditional = ({ headers }) => headers['if-none-match'] !== undefined;

describeWith(['redis', 's3'], 'a store that', () => {
  test.each([
    ['ignores', (response) => response.end(), /ignores "If-None-Match: \*"/],
    ['refuses', (response) => s3Error(response, 501, 'NotImplemented'), /"If-None-Match: \*" with NotImplemented/],
  ])('%s conditional writes stops the start, which says why', async (_, answer, words) => {
    const front = await startS3Front(await createBucket());
    front.intercept = (visit, response) => isConditional(visit) && answer(response);
    const { code, stderr } = await runTallyline(['serve'], {
      env: { ...front.env, PORT: '0', DATA_DIR: scratchFolder() },
    });
    expect([code, stderr]).toEqual([1, expect.stringMatching(words)]);
  });

  test.each([
    [403, 'AccessDenied', refusal(500, 'INTERNAL', /tallyline doctor/)],
    [507, 'XMinioStorageFull', refusal(503, 'UNAVAILABLE')],
  ])('answers writes with %i %s is not ready until it takes them again', async (status, code, refused) => {
    const front = await startS3Front(await createBucket());
    const serve = await startServe(front.env);
    const api = new Caller(serve.url);
    front.intercept = ({ method }, response) => method === 'PUT' && s3Error(response, status, code);
    expect(await api.upload()).toMatchObject(refused);
    expect(await api.get('/readyz')).toMatchObject({ status: 503, body: { dependencies: { store: 'down' } } });
    await until('the log to name the cause', () =>
      serve.logs.some(({ dependency, reason }) => dependency === 'store' && reason?.includes(code)),
    );

    if (status === 403) {
      const { err } = serve.logs.find(({ msg }) => msg === 'A request failed');
      expect(err.stack).toMatch(/\(packages\/storage\/src\/s3\/faults\.ts:\d+:\d+\)/);
    }

    front.intercept = () => {};
    await until('it to be ready', async () => (await api.get('/readyz')).status === 200);
    expect((await api.ended(await api.idOf())).status).toBe('completed');
    await serve.stop();
  });
});
