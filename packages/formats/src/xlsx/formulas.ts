import { columnOf } from './values.ts';
import type { Tags } from './xml.ts';

export interface Formula {
  /** It adds up other rows of its own column, as `SUM(C2:C9)`, `SUBTOTAL(109,[Sales])` and `C5+C9` do in column C. */
  isSum: boolean;
  /**
   * Programs that write workbooks do not calculate. Some leave the value `missing`. Others write 0 and ask for a
   * recalculation, so such a `zero` may be true or a placeholder.
   */
  value: 'saved' | 'missing' | 'zero';
}

/** Excel's own limit. */
const MAX_LENGTH = 8192;
const MAX_SHARED_SUMS = 1 << 20;
const CELLS = /\$?([A-Z]{1,3})\$?(\d+)(?::\$?([A-Z]{1,3})\$?(\d+))?/g;
const TABLE_COLUMN = /\b(SUM\(|SUBTOTAL\(\d+,)[\w.]*\[[^[\]@#]+\]\)/g;
/** With each reference made `#`, a sum has nothing but these. */
const ADDITION = /\b(?:SUM\(|SUBTOTAL\(\d+|ROUND\()|,\d+\)|[#+(),\s]/g;

function addsUpItsColumn(formula: string, column: number, line: number): boolean {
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

/** Reads the formulas of one sheet, in order. None is ever evaluated. */
export class Formulas {
  readonly #recalculates: boolean;
  /** A formula that was filled across cells is written once, and the others name it by number. */
  readonly #sharedSums = new Set<number>();

  constructor(recalculates: boolean) {
    this.#recalculates = recalculates;
  }

  /** `tags` is at the `<f>` of the cell in that column and line. */
  readIsSum(tags: Tags, column: number, line: number): boolean {
    const shared = tags.attribute('si');
    const text = tags.text();
    if (text === '') return shared !== undefined && this.#sharedSums.has(Number(shared));
    const isSum = addsUpItsColumn(text, column, line);
    if (isSum && shared !== undefined && this.#sharedSums.size < MAX_SHARED_SUMS) this.#sharedSums.add(Number(shared));
    return isSum;
  }

  /** A formula that gave the empty text has the type `str`. */
  stateOf(stored: string | undefined, type: string): Formula['value'] {
    if (stored === undefined || stored === '') return type === 'str' && stored === '' ? 'saved' : 'missing';
    return this.#recalculates && type !== 's' && Number(stored) === 0 ? 'zero' : 'saved';
  }
}
