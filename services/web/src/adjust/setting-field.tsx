import type { Job } from '@tallyline/client';
import type { ReactElement } from 'react';
import { describeValue, OPTION_WORDS, VALUE_WORDS } from '../text/wording.ts';
import { SelectField, TextField } from '../ui/field.tsx';
import type { Changes, Setting } from './settings.ts';

const LABELS: Record<Setting, string> = {
  ...OPTION_WORDS,
  from: 'First day',
  to: 'Last day',
  period: 'Trend by',
  normalize: 'Names',
};

interface Props {
  job: Job;
  setting: Setting;
  changes: Changes;
  onChange: (changes: Changes) => void;
}

/** Shows what was asked for, or else what was found. Only what the reader changes is sent as a new option. */
export function SettingField({ job: { options, detected }, setting, changes, onChange }: Props): ReactElement {
  const given = options[setting] === 'auto' ? undefined : options[setting];
  const current = String(given ?? { normalize: 'title', ...detected }[setting as 'normalize'] ?? '');
  const field = {
    label: LABELS[setting],
    value: changes[setting] ?? current,
    onChange: ({ target }: { target: { value: string } }): void => onChange({ ...changes, [setting]: target.value }),
  };

  if (setting === 'from') return <TextField type="date" max={changes.to ?? options.to} {...field} />;
  if (setting === 'to') return <TextField type="date" {...field} />;
  const isColumn = setting === 'groupBy' || setting === 'sum' || setting === 'date';
  const words = VALUE_WORDS[setting];
  const values = isColumn ? detected?.columns : words && Object.keys(words);
  if (!values) return <TextField placeholder="Automatic" {...field} />;

  const blank = setting === 'period' ? 'No trend' : 'Automatic';
  const offered = new Set([...(setting === 'period' || !current ? [''] : []), ...values, current]);
  return (
    <SelectField choices={[...offered].map((value) => [value, describeValue(setting, value) || blank])} {...field} />
  );
}
