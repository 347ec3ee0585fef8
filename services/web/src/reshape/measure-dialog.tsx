import { type ReactElement, useState } from 'react';
import { columnName } from '../text/wording.ts';
import { SelectField } from '../ui/field.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { Segmented } from '../ui/segmented.tsx';
import { buildMeasure, type Measure, type Operator } from '../view/measures.ts';
import type { Offers } from './columns.ts';

const FUNCTIONS = [
  ['sum', 'Total'],
  ['mean', 'Average'],
  ['min', 'Lowest'],
  ['max', 'Highest'],
] as const;
const OPERATORS = [
  ['', 'As it is'],
  ['*', 'Times'],
  ['-', 'Minus'],
  ['+', 'Plus'],
] as const;

interface Props {
  offers: Offers;
  onApply: (measure: Measure) => void;
  onClose: () => void;
}

export function MeasureDialog({ offers, onApply, onClose }: Props): ReactElement {
  const columns = [...offers.amounts, ...offers.otherAmounts].map(({ column }) => column);
  const choices = columns.map((column) => [column, columnName(column)] as const);
  const [fn, setFunction] = useState<(typeof FUNCTIONS)[number][0]>('sum');
  const [operator, setOperator] = useState<Operator | ''>('');
  const [first, setFirst] = useState(columns[0] ?? '');
  const [second, setSecond] = useState(columns[1] ?? first);
  const measure = first ? buildMeasure(fn, operator ? [first, second] : [first], operator || undefined) : undefined;

  return (
    <FormDialog
      title="Work out a figure"
      action="Show it"
      disabled={!measure}
      onSubmit={() => measure && onApply(measure)}
      onClose={onClose}
    >
      <Segmented label="What to work out" choices={FUNCTIONS} value={fn} onChange={setFunction} />
      <SelectField label="Of" choices={choices} value={first} onChange={({ target }) => setFirst(target.value)} />
      <Segmented label="In each row" choices={OPERATORS} value={operator} onChange={setOperator} />
      {operator && (
        <SelectField
          label="Second column"
          choices={choices}
          value={second}
          onChange={({ target }) => setSecond(target.value)}
        />
      )}
      <output className="muted">
        {measure ? `Shown as “${measure.label}”.` : 'This file has no column of numbers.'}
      </output>
    </FormDialog>
  );
}
