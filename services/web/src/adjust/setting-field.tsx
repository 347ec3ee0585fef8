import type { Job } from '@tallyline/client';
import type { ReactElement } from 'react';
import { describeValue, OPTION_WORDS, VALUE_WORDS } from '../text/wording.ts';
import { SelectField, TextField } from '../ui/field.tsx';

const LABELS = { ...OPTION_WORDS, period: 'Trend by', normalize: 'Names', blankNames: 'Rows without a name' };
const DEFAULTS: Partial<Record<Setting, string>> = {
  period: 'No trend',
  normalize: 'Same name in any case',
  blankNames: 'Skip them',
};

export type Setting = keyof typeof LABELS;

interface Props {
  job: Job;
  setting: Setting;
  /** Empty where it is left to the service. */
  value: string;
  onChange: (value: string) => void;
}

export function SettingField({ job: { options, detected }, setting, value, onChange }: Props): ReactElement {
  const found = options[setting] === undefined ? detected?.[setting as keyof typeof OPTION_WORDS] : undefined;
  const automatic =
    found === undefined || found === null ? 'Automatic' : `Automatic (${describeValue(setting, String(found))})`;
  const field = {
    label: LABELS[setting],
    value,
    onChange: ({ target }: { target: { value: string } }): void => onChange(target.value),
  };
  const words = VALUE_WORDS[setting];
  const values = setting === 'date' ? detected?.columns : words && Object.keys(words);
  if (!values) return <TextField placeholder={automatic} {...field} />;

  const textOf = (one: string): string => (one ? describeValue(setting, one) : (DEFAULTS[setting] ?? automatic));
  return <SelectField choices={[...new Set(['', ...values, value])].map((one) => [one, textOf(one)])} {...field} />;
}
