import { columnOf } from './values.ts';

/** Excel's own limit. */
const MAX_LENGTH = 8192;
const CELLS = /\$?([A-Z]{1,3})\$?(\d+)(?::\$?([A-Z]{1,3})\$?(\d+))?/g;
const TABLE_COLUMN = /\b(SUM\(|SUBTOTAL\(\d+,)[\w.]*\[[^[\]@#]+\]\)/g;
/** With each reference made `#`, a sum has nothing but these. */
const ADDITION = /\b(?:SUM\(|SUBTOTAL\(\d+|ROUND\()|,\d+\)|[#+(),\s]/g;

/** For a formula as Excel writes it, in the cell of that column and line. See `Formula.isSum`. */
export function addsUpItsColumn(formula: string, column: number, line: number): boolean {
  if (formula.length > MAX_LENGTH || !/SU[MB]|\+/i.test(formula)) return false;
  const outline = formula
    .toUpperCase()
    .replace(TABLE_COLUMN, '$1#)')
    .replace(CELLS, (_, left: string, top: string, right = left, bottom = top) => {
      const inItsColumn = columnOf(left) === column && columnOf(right) === column;
      return inItsColumn && (line < Number(top) || line > Number(bottom)) ? '#' : '?';
    });
  return outline.replace(ADDITION, '') === '' && /SU[MB].*#|#.*#/.test(outline);
}

/** `of:=SUM([.C2:.C9])` is `SUM(C2:C9)`. */
export const fromOpenFormula = (formula: string): string =>
  formula.replace(/^\w*:?=|\[\.|(?<=:)\.|\]/g, '').replaceAll(';', ',');
