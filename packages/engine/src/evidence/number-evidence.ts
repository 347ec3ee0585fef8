import type { DecimalMark, NumberCell } from '../values/numbers.ts';

/** Valid with a decimal point only, with a comma only, or with either but to different values. */
const KINDS = ['point', 'comma', 'either'] as const;

export type NumberFindings = Record<(typeof KINDS)[number], { count: number; example: string }>;

export interface DecimalVerdict {
  mark: DecimalMark;
  /** `assumed`: the mark matters and nothing tells it. `contested`: it won against some evidence. */
  footing: 'sure' | 'assumed' | 'contested';
}

/** What a column's cells say about its decimal mark. */
export class NumberEvidence {
  readonly findings: NumberFindings = {
    point: { count: 0, example: '' },
    comma: { count: 0, example: '' },
    either: { count: 0, example: '' },
  };

  add(cell: NumberCell | undefined, text: string, count: number): void {
    if (cell === undefined || (cell['.'] && cell['.'].whole === cell[',']?.whole)) return;
    const finding = this.findings[cell['.'] ? (cell[','] ? 'either' : 'point') : 'comma'];
    finding.count += count;
    finding.example ||= text.trim();
  }

  /** Later parts of the file must come later, so that each example is the first of its kind. */
  absorb(findings: NumberFindings): void {
    for (const kind of KINDS) {
      this.findings[kind].count += findings[kind].count;
      this.findings[kind].example ||= findings[kind].example;
    }
  }

  verdict(): DecimalVerdict {
    const { point, comma, either } = this.findings;
    if (point.count === comma.count) return { mark: '.', footing: point.count + either.count > 0 ? 'assumed' : 'sure' };
    const mark = point.count > comma.count ? '.' : ',';
    return { mark, footing: Math.min(point.count, comma.count) > 0 ? 'contested' : 'sure' };
  }
}
