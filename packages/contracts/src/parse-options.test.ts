import { expect, test } from 'vitest';
import { parseOptions } from './parse-options.ts';

const parse = (query) => parseOptions(new URLSearchParams(query));

test.each([
  ['header=false&bom=true&maxSkipped=0', { header: false, bom: true, maxSkipped: 0 }],
  ['header=auto&groupBy=true&title=2023&sum=%233', { header: 'auto', groupBy: 'true', title: '2023', sum: '#3' }],
  ['headers=a,b', { headers: ['a', 'b'] }],
  ['headers=["a,b","c"]', { headers: ['a,b', 'c'] }],
  ['filters={"Region":["N","S"],"Kind":"x"}', { filters: { Region: ['N', 'S'], Kind: 'x' } }],
  ['delimiter=tab', { delimiter: '\t' }],
  ['delimiter=\\t', { delimiter: '\t' }],
  ['options={"period":"week"}&period=week', { period: 'week' }],
  ['from=2024-02-29&to=2024-02-29', { from: '2024-02-29', to: '2024-02-29' }],
])('%s', (query, options) => {
  expect(parse(query)).toEqual(options);
});

test.each([
  ['colour=red', /"colour" is unknown. Use one of: groupBy, /],
  ['__proto__=x', /"__proto__" is unknown/],
  ['constructor=x', /"constructor" is unknown/],
  ['period=decade', /"period" must be one of "day", .*, not "decade"/],
  ['header=yes', /"header" must be true or false or "auto", not "yes"/],
  ['maxSkipped=', /"maxSkipped" must be a whole number, not ""/],
  ['maxSkipped=-1', /"maxSkipped" must be >= 0/],
  ['maxSkipped=0x10', /whole number/],
  ['sum=', /"sum"/],
  ['delimiter=;;', /"delimiter" cannot be ";;". One ASCII character/],
  ['delimiter="', /must differ/],
  ['from=2023-02-29', /"from" must be a date as YYYY-MM-DD/],
  ['from=2023-02-02&to=2023-02-01', /is after "to"/],
  ['filters=Region', /"filters" must be an object/],
  ['filters={"Region":7}', /"filters.Region" must be a string or an array, not 7/],
  ['filters={"a/b":7}', /"filters.a\/b" must be a string or an array, not 7/],
  ['filters={"a\\nb":7}', /must be a string or an array, not 7/],
  ['filters={"Region":[]}', /"filters.Region" .*, not an empty array/],
  ['sum=a&sum=', /"sum"/],
  ['options=[]', /JSON object/],
  ['sum=a&options={"sum":"b"}', /"sum" is given twice/],
])('%s is refused', (query, message) => {
  expect(() => parse(query)).toThrow(expect.objectContaining({ code: 'INVALID_OPTION', status: 400 }));
  expect(() => parse(query)).toThrow(message);
});

test('a value nested past the depth of the stack is refused like any other', () => {
  const deep = '['.repeat(50_000) + ']'.repeat(50_000);
  expect(() => parse(`headers=${deep}&headers=${deep}`)).toThrow(/"headers.0" must be a string, not an array/);
});
