import type { DecimalMark, NumberCell } from '../values/numbers.ts';

/** Valid with a decimal point only, with a comma only, or with either but to different values. */
const KINDS = ['point', 'comma', 'either'] as const;

export type NumberFindings = Record<(typeof KINDS)[number], { count: number; example: string }>;

export interface MarkDecision {
  mark: DecimalMark;
  /**
   * `assumed`: the mark matters and nothing tells it. `contested`: it won against some evidence.
   * `stray`: one or two cells would make thousandths of many that look like thousands.
   */
  certainty: 'sure' | 'assumed' | 'contested' | 'stray';
}

/** Undefined for a cell that reads the same under both marks. */
export function evidenceIn(cell: NumberCell | undefined): keyof NumberFindings | undefined {
  if (cell === undefined || (cell['.'] && cell['.'].whole === cell[',']?.whole)) return undefined;
  return cell['.'] ? (cell[','] ? 'either' : 'point') : 'comma';
}

/** What a column's cells say about its decimal mark. */
export class NumberEvidence {
  readonly findings: NumberFindings = {
    point: { count: 0, example: '' },
    comma: { count: 0, example: '' },
    either: { count: 0, example: '' },
  };

  add(cell: NumberCell | undefined, text: string, count: number): void {
    const kind = evidenceIn(cell);
    if (kind === undefined) return;
    const finding = this.findings[kind];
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

  decide(): MarkDecision {
    const { point, comma, either } = this.findings;
    if (point.count === comma.count) {
      return { mark: '.', certainty: point.count + either.count > 0 ? 'assumed' : 'sure' };
    }
    const mark = point.count > comma.count ? '.' : ',';
    if (Math.min(point.count, comma.count) > 0) return { mark, certainty: 'contested' };
    const witness = mark === '.' ? point : comma;
    const isStray = witness.count <= 2 && either.count >= 4 * witness.count && either.example.includes(mark);
    // `0.125` and `1,200,000` bear out their mark whatever the others are.
    if (!isStray || /\d{3}\D*$/.test(witness.example)) return { mark, certainty: 'sure' };
    // Money in these currencies has no thousandths, and a lone zero is often typed in another style.
    const isOverruled = witness.count === 1 && !/[1-9]/.test(witness.example) && /[$€£]/.test(either.example);
    return { mark: isOverruled ? (mark === '.' ? ',' : '.') : mark, certainty: 'stray' };
  }

  get isEmpty(): boolean {
    return KINDS.every((kind) => this.findings[kind].count === 0);
  }
}

/** Each column's mark. One that shows none follows the columns that do, if they agree. */
export function decideMarks(columns: readonly NumberEvidence[]): MarkDecision[] {
  const own = columns.map((column) => column.decide());
  const showsMark = columns.map(({ findings: { point, comma } }) => point.count + comma.count > 0);
  const shown = own.filter(({ certainty }, column) => showsMark[column] && certainty !== 'assumed');
  const [mark, rival] = new Set(shown.map((decision) => decision.mark));
  return own.map((decision, column) => (showsMark[column] || !mark || rival ? decision : { mark, certainty: 'sure' }));
}
