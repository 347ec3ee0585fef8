import { expect, it } from 'vitest';
import { read, totalsOf, warningCodes } from '../testing/outcome.ts';

it.each([
  ['Sales Rep,Sales Tax,Net Sales (EUR),Product Category\nAnn,1,5,Toys', 'Product Category', 'Net Sales (EUR)', null],
  ['Department Id,DEPT,Gross Sales,sales,ORDERDATE\n7,Toys,9,5,2023-08-01', 'DEPT', 'sales', 'ORDERDATE'],
  ['order_date,department_name,sales_amount\n2023-08-01,Toys,5', 'department_name', 'sales_amount', 'order_date'],
  ['Wann,Wo,Wieviel\n20230801,Toys,5', 'Wo', 'Wieviel', 'Wann'],
  ['Department,2023\nToys,5', 'Department', '2023', null],
  ['Department:,All\nFrom:,2023-01-01\n\nDepartment,Date,Sales\nToys,2023-08-01,5', 'Department', 'Sales', 'Date'],
  ['Sales report\n\nShop,Takings\nToys,5', 'Shop', 'Takings', null],
  ['Sales report\nToys,2023-08-01,5', '#1', '#3', '#2'],
])('finds the columns of %j', async (file, groupBy, sum, date) => {
  const result = await read(file);
  expect(result.detected).toMatchObject({ groupBy, sum, date });
  expect([totalsOf(result), result.warnings]).toEqual([{ Toys: '5' }, []]);
});

it('takes a first row of the sales department for data', async () => {
  expect(totalsOf(await read('Sales,2023-08-01,100\nToys,2023-08-01,5\n'))).toEqual({ Sales: '100', Toys: '5' });
});

it('names columns by position and by the headers option', async () => {
  expect(totalsOf(await read('007,1,2\n7,3,4\n', { groupBy: '#1', sum: '#3' }))).toEqual({ '007': '2', 7: '4' });
  expect(totalsOf(await read('a,1,2\n', { headers: ['Dept', 'Sales', 'Cost'] }))).toEqual({ A: '1' });
});

it.each([
  ['Department,Category,Sales\nToys,Kites,5', 'COLUMN_ASSUMED'],
  ['Order Id,Shop,Takings\n1001,Toys,5', 'COLUMN_ASSUMED'],
  ['Department,Order Date,Ship Date,Sales\nToys,2023-08-01,2023-08-02,5', 'SEVERAL_DATE_COLUMNS'],
  ['Books,2023-08-01,1\nDepartment,Date,Sales\nToys,2023-08-01,5', 'DATA_ABOVE_HEADER'],
  ['Shop,2023\nToys,5', 'HEADER_ASSUMED'],
])('says what it assumed of %j', async (file, code) => {
  expect(warningCodes(await read(file))).toEqual([code]);
});

it.each([
  ['Department,Sales,Revenue\nToys,1,2', {}, 'COLUMN_AMBIGUOUS', 'sum', ['Sales', 'Revenue']],
  ['Department,Sales,Sales\nToys,1,2', { sum: 'sales' }, 'COLUMN_AMBIGUOUS', 'sum', ['#2', '#3']],
  ['Dept Code,Clerk,Sales\n7,Ann,2', {}, 'COLUMN_AMBIGUOUS', 'groupBy', ['Dept Code', 'Clerk']],
  ['Department,Sales\nToys,1', { sum: '#3' }, 'COLUMN_NOT_FOUND', 'sum', ['Sales', 'Department']],
  ['Department,Sales\nToys,1', { from: '2023-01-01' }, 'COLUMN_NOT_FOUND', 'date', ['Department', 'Sales']],
])('offers the candidates for %j with %j', async (file, options, code, option, candidates) => {
  await expect(read(file, options)).rejects.toMatchObject({ code, choices: [{ option, candidates }] });
});

it('completes a header alone, whatever its words, but not a blank file or prose', async () => {
  expect(totalsOf(await read('Shop,Clerk,Gross\n'))).toEqual({});
  await expect(read('\n \n')).rejects.toMatchObject({ code: 'NO_VALID_ROWS' });
  await expect(read('hello\n')).rejects.toMatchObject({ code: 'COLUMN_NOT_FOUND' });
});
