// Records a release's answers. Never record over an earlier release's: they are what its users rely on.
// Usage: tsx tests/compatibility/record.ts PATH/TO/dist/tallyline.js VERSION
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { startServe } from '../support/index.ts';
import { askingAt, askSum, FIXTURES, REPORTS, UPLOADS } from './questions.ts';

const [program, version] = [resolve(process.argv[2]), process.argv[3]];
const serve = await startServe({}, program);
const ask = askingAt(serve.url);

const answers = {};
// Every route gives the same job, so one copy is kept.
const keep = (name, { jobs: [job], ...rest }) => Object.assign(answers, { [name]: { job, ...rest } });
for (const [name, upload] of Object.entries(UPLOADS)) {
  keep(`upload: ${name}`, await ask.upload(...upload));
  answers[`sum: ${name}`] = await askSum(...upload, program);
}
for (const [name, report] of Object.entries(REPORTS)) keep(`report: ${name}`, await ask.report(...report));
keep('JSON rows', await ask.jsonRows());
await serve.stop();

const lines = Object.entries(answers).map(([name, answer]) => `${JSON.stringify(name)}: ${JSON.stringify(answer)}`);
writeFileSync(join(FIXTURES, `answers-${version}.json`), `{\n${lines.join(',\n')}\n}\n`, { flag: 'wx' });
