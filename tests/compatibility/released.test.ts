// A program written against a release keeps working. Pages, downloads and the command's output stay exactly as that
// release gave them. A job, and so a warning, may gain fields.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Serve, startServe } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { askingAt, askSum, FIXTURES, REPORTS, UPLOADS } from './questions.ts';

const RECORDED = JSON.parse(readFileSync(join(FIXTURES, 'answers-0.1.0.json'), 'utf8'));

function expectAsRecorded(name, { jobs, ...replies }) {
  const { job, ...recorded } = RECORDED[name];
  // The release had a fault here: it kept trailing zeros in what `?top=` adds up, so that 1 was "1.0".
  for (const path of ['/trend?top=1', '/trend?top=3']) {
    for (const row of recorded.pages[path].data ?? [])
      row.totalExact = row.totalExact.replace(/\.0*$|(?<=\.\d+?)0+$/, '');
  }
  expect(replies).toEqual(recorded);
  for (const each of jobs) expect(each).toMatchObject(job);
}

describeWith(['redis'], 'the service answers as 0.1.0 did', () => {
  let serve: Serve;
  beforeAll(async () => {
    serve = await startServe();
  });
  afterAll(() => serve.stop());

  test.each(Object.entries(UPLOADS))('an upload: %s', async (name, upload) => {
    expectAsRecorded(`upload: ${name}`, await askingAt(serve.url).upload(...upload));
  });

  test.each(Object.entries(REPORTS))('a report: %s', async (name, report) => {
    expectAsRecorded(`report: ${name}`, await askingAt(serve.url).report(...report));
  });

  test('JSON rows', async () => {
    expectAsRecorded('JSON rows', await askingAt(serve.url).jsonRows());
  });
});

describe('`tallyline sum` answers as 0.1.0 did', () => {
  test.each(Object.entries(UPLOADS))('%s', async (name, upload) => {
    const { summary, ...output } = await askSum(...upload);
    const { summary: recordedSummary, ...recorded } = RECORDED[`sum: ${name}`];
    expect(output).toEqual(recorded);
    expect({ summary }).toMatchObject({ summary: recordedSummary });
  });
});
