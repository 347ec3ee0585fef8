// What the reader can do about a warning, from its code and its choices.
import type { Job, Preview, ReadOptions, Warning } from '@tallyline/client';
import { columnName, describeValue } from '../text/wording.ts';
import { keysOf, withColumns, withOption, withValues } from './view.ts';

export interface Remedy {
  label: string;
  detail?: string;
  options: ReadOptions;
}

/** An option holds for all the files of a job, so a doubt about how one is written cannot be settled among others. */
const SAME_FOR_ALL_FILES = ['filters', 'exclude', 'negate', 'blankNames', 'normalize'];

const LABELS: Record<string, (candidate: string, index: number) => string | undefined> = {
  negate: (_, index) => (index === 0 ? 'Count debits as negative' : 'Count credits as negative'),
  blankNames: (value) => (value === 'fill' ? 'Take the name above' : 'Count them as (blank)'),
  normalize: () => 'Join them',
  exclude: () => 'Leave them out',
  summaryRows: (value) => (value === 'count' ? 'Count them as data' : undefined),
  header: (value) => (value === 'true' ? 'Read it as headings' : 'Read it without headings'),
  decimal: (value) => `Use a decimal ${value === '.' ? 'point' : 'comma'}`,
  dateOrder: (value) => `Read them ${{ dmy: 'day', mdy: 'month' }[value] ?? 'year'} first`,
  charset: (value) => `Read it as ${value}`,
  date: (value) => `Use ${columnName(value)}`,
  sheet: (value) => `Use ${value}`,
};

export function remediesOf(job: Job, warning: Warning, tables: Preview['tables'] = []): Remedy[] {
  const { code, file, choices = [] } = warning;
  if (code === 'MIXED_CURRENCIES') return currencyRemedies(job, warning);
  if (code === 'DUPLICATE_FILE' && file && Object.keys(job.options.exclude ?? {}).every((name) => name === '#file')) {
    const files = [job.options.exclude?.['#file'] ?? [], file].flat();
    return [{ label: 'Count it once', options: withValues(job.options, 'exclude', '#file', files) }];
  }
  const inUse: Record<string, unknown> = { ...job.detected };
  return choices
    .filter(({ option }) => file === undefined || SAME_FOR_ALL_FILES.includes(option))
    .filter(({ option }) => code !== 'POSSIBLE_SUBTOTALS' || option !== 'summaryRows')
    .flatMap(({ option, candidates }) => {
      const set = (candidate: string): ReadOptions => withOption(job.options, option, candidate);
      if (option === 'table') return tableRemedies(job, tables, candidates[0]);
      const remedies = candidates.flatMap((candidate, index) => {
        const label = candidate !== String(inUse[option]) && LABELS[option]?.(candidate, index);
        return label ? [{ label, options: set(candidate) }] : [];
      });
      return option === 'sheet' ? [...remedies, { label: 'Add up all sheets', options: set('*') }] : remedies;
    });
}

/** One for each table but that in use. */
export function tableRemedies({ options }: Job, tables: Preview['tables'], inUse?: string): Remedy[] {
  const others = tables.filter(({ name }) => name !== inUse);
  return others.map(({ name, line, columns }) => ({
    label: others.length === 1 ? 'Use the other table' : columns.join(', ') || describeValue('table', name),
    detail: `${describeValue('table', name)}, on line ${line}`,
    options: withOption(options, 'table', name),
  }));
}

function currencyRemedies(job: Job, { file, column, choices = [] }: Warning): Remedy[] {
  const split = (label: string, key: string): Remedy[] =>
    keysOf(job).length < 4 ? [{ label, options: withColumns(job, { keys: [...keysOf(job), key] }) }] : [];
  const filters = choices.find(({ option }) => option === 'filters')?.candidates;
  if (!filters || !column) {
    if (!job.fileCount || file) return [];
    return job.options.sheet === '*' ? split('Split by sheet', '#sheet') : split('Split by file', '#file');
  }
  const only = filters.map((candidate) => {
    const options = withOption(job.options, 'filters', candidate);
    return { label: `Only ${options.filters?.[column]}`, options };
  });
  return [...split('Split by currency', column), ...only];
}
