import { formatDecimal } from '@tallyline/contracts/decimal';
import { expect, it } from 'vitest';
import { distinctCurrencies } from './currencies.ts';
import { decimalFrom, readNumber } from './numbers.ts';

function under(mark, text) {
  const number = readNumber(text);
  const amount = number?.[mark] && decimalFrom(number, number[mark]);
  return amount === undefined ? null : formatDecimal(amount);
}

it.each([
  ['007', '7', '7'],
  ['-0.50', '-0.5', null],
  ['.5', '0.5', null],
  ['1,234', '1234', '1.234'],
  ['0,234', null, '0.234'],
  ['1234,567', null, '1234.567'],
  ['1.234.567', null, '1234567'],
  ['1,23,45,678.9', '12345678.9', null],
  ["1'234.50", '1234.5', null],
  ['1\u202f234,50\u00a0€', null, '1234.5'],
  ['−5', '-5', '-5'],
  ['5.00-', '-5', null],
  ['+5', '5', '5'],
  ['12.50+', '12.5', null],
  ['($1,200.25)', '-1200.25', null],
  ['$ (3)', '-3', '-3'],
  ['(3 €)', '-3', '-3'],
  ['-£3', '-3', '-3'],
  ['US$-3', '-3', '-3'],
  ['EUR 12', '12', '12'],
  ['12EUR', '12', '12'],
  ['Rs.100', '100', '100'],
  ['$.50', '0.5', null],
  ['R$ 1.234,5', null, '1234.5'],
  ['100 руб.', '100', '100'],
  ['1.200,- kr', null, '1200'],
  [' $-   ', '0', '0'],
  ['- €', '0', '0'],
  ['△1,500', '-1500', '-1.5'],
  ['▲ 250円', '-250', '-250'],
  ['<$12.50>', '-12.5', null],
  ['(-)450.25', '-450.25', null],
  ['Rs. 1,25,000/-', '125000', null],
  ['(200/=)', '-200', '-200'],
  ['\\1,200,000', '1200000', null],
  ['-\\800', '-800', '-800'],
  ['KM 18,40', null, '18.4'],
  ['B/. 12', '12', '12'],
  ['\u061c-١٬٢٣٤٫٥ ر.س.\u200f', '-1234.5', null],
  ['۱۲۰۰ تومان', '1200', '1200'],
  ['120 ש"ח', '120', '120'],
  ['रु १,२५,०००', '125000', null],
  ['๑๐๙ บาท', '109', '109'],
  ['1.5E+3', '1500', null],
  ['2e-3', '0.002', '0.002'],
  ['="12.5"', '12.5', null],
  ['9'.repeat(38), '9'.repeat(38), '9'.repeat(38)],
  [`0.${'1'.repeat(38)}000`, `0.${'1'.repeat(38)}`, null],
])('reads %j as %j with a point and %j with a comma', (text, point, comma) => {
  expect([under('.', text), under(',', text)]).toEqual([point, comma]);
});

it.each([
  ...['', 'n/a', '--', '12abc', '0x10', 'Infinity', 'NaN', '3,000,00', '1,2,3', '12 34', '1 234,567 890', '--5', '(5'],
  ...['(-5)', '1,000+', '5%', '50¢', '12k', '1e99', '9'.repeat(39), '2023-08-01', '1/2', '3 cup', '12 ABC'],
  ...['▲', '(-)', '△-5', '<5', '12 km', 'TK100', '5 CR', '\\N', '5²', '½'],
])('takes %j for no number', (text) => {
  expect([under('.', text), under(',', text)]).toEqual([null, null]);
});

it.each([
  [['$1', '1 USD', 'US$1'], 1],
  [['1 €', 'EUR 1', '1 euro'], 1],
  [['1 USD', '1 CAD', '$1'], 2],
  [['$1', '€1', '£1'], 3],
  [['\\1', '1円'], 1],
  [['1 ريال', '1 ر.س', 'SAR 1'], 1],
  [['1 ر.ق', '1 ر.س'], 2],
])('finds in %j %d currencies', (texts, count) => {
  expect(distinctCurrencies(texts.map((text) => readNumber(text).currency))).toHaveLength(count);
});
