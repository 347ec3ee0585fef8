import { expect, test } from 'vitest';
import { applyChanges, filtersOf } from './settings.ts';

test('an untouched form gives the same options', () => {
  const options = { sum: 'Net', maxSkipped: 0, header: false, filters: { Region: ['East', 'West'] } };
  expect(applyChanges(options, {}, filtersOf(options))).toEqual(options);
});

test('an emptied field or list removes its option', () => {
  const options = { from: '2025-01-01', period: 'day', filters: { Region: 'East' } };
  expect(applyChanges(options, { from: '', header: 'false' }, [])).toEqual({ period: 'day', header: false });
});

test('any heading can be filtered on', () => {
  const { filters } = applyChanges({}, {}, [{ key: 0, column: '__proto__', value: ' x ' }]);
  expect(JSON.stringify(filters)).toBe('{"__proto__":["x"]}');
});
