import { addsUpItsColumn } from '../sheets/sums.ts';
import type { Formula } from '../sheets/workbook.ts';
import type { Tags } from '../xml/tags.ts';

const MAX_SHARED_SUMS = 1 << 20;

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
