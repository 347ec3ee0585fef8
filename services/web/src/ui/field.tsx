import { type ComponentProps, type ReactElement, useId } from 'react';

export function TextField({ label, ...native }: { label: string } & ComponentProps<'input'>): ReactElement {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input id={id} className="input" {...native} />
    </div>
  );
}

interface SelectProps extends ComponentProps<'select'> {
  label: string;
  choices: readonly (readonly [value: string, text: string])[];
}

export function SelectField({ label, choices, ...native }: SelectProps): ReactElement {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} className="input" {...native}>
        {choices.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}
