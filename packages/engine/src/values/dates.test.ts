import { expect, it } from 'vitest';
import { readDate } from './dates.ts';
import { formatPeriod, periodOf } from './days.ts';

it.each([
  ...['2023-08-01', '2023/8/1', '2023.08.01.', '20230801', '20230801T1015', '20230801101500', '2023年8月1日'],
  ...['2023-08-01T23:59:59-11:00', '2023-08-01 00:00', '2023-08-01Z', '1 Aug 2023', '01-AUG-23', '01AUG2023:10:00'],
  ...['August 1st, 2023', 'Aug. 1, 2023 2:05 PM', 'Tuesday, August 1, 2023', 'Tue, 01 Aug 2023 10:00:00 GMT'],
  ...['Tue Aug 1 10:00:00 UTC 2023', '1. August 2023', '1er août 2023', '1 de agosto de 2023', '1 августа 2023 г.'],
  ...['2023-Aug-01', '٢٠٢٣/٠٨/٠١', '2566-08-01', '1 ส.ค. 66', '๑ สิงหาคม พ.ศ. ๒๕๖๖', '1-ส.ค.-2023 10:30'],
])('reads %j the same in any order', (text) => {
  expect(readDate(text)).toMatchObject({ dmy: 20230801, mdy: 20230801, ymd: 20230801 });
});

it.each([
  ['01/02/2023', 20230201, 20230102, 0],
  ['13.02.2023 7:08', 20230213, 0, 0],
  ['2/13/23 2 PM', 0, 20230213, 0],
  ['01-02-03', 20030201, 20030102, 20010203],
  ['1/2/69', 19690201, 19690102, 0],
  ['29/02/2567', 20240229, 0, 0],
  ['01022023', 20230201, 20230102, 0],
  ['14:05 01/02/2023', 20230201, 20230102, 0],
])('reads %j by the order', (text, dmy, mdy, ymd) => {
  expect(readDate(text)).toMatchObject({ dmy, mdy, ymd });
});

it.each([
  '',
  '2023-02-29',
  '1900-02-29',
  '31/04/2023',
  '13/13/2023',
  '2023-xx',
  '45139',
  '1.5',
  '1 jui 2023',
  '1/2.2023',
])('takes %j for no date', (text) => expect(readDate(text)).toBeUndefined());

it.each([
  [20210103, 'week', '2020-W53'],
  [20241230, 'week', '2025-W01'],
  [20230806, 'week', '2023-W31'],
  [20230807, 'week', '2023-W32'],
  [20230801, 'day', '2023-08-01'],
  [20230801, 'month', '2023-08'],
  [20230930, 'quarter', '2023-Q3'],
  [20230801, 'year', '2023'],
])('puts %d in the %s %s', (day, period, label) => {
  expect(formatPeriod(periodOf(day, period), period)).toBe(label);
});
