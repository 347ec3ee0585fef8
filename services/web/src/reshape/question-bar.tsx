import type { Job, ReadOptions } from '@tallyline/client';
import { ArrowLeftRight, Calculator, CalendarRange, ChevronDown, Columns3, Funnel, Plus, X } from 'lucide-react';
import { Fragment, type ReactElement, useState } from 'react';
import { useRerun } from '../service/launch.ts';
import { usePreview } from '../service/preview.ts';
import { columnName } from '../text/wording.ts';
import { Menu, type MenuItem, type MenuSection } from '../ui/menu.tsx';
import { Problem } from '../ui/problem.tsx';
import { buildMeasure, type Measure } from '../view/measures.ts';
import { scopeOf } from '../view/scope.ts';
import { keysOf, measuresOf, withColumns } from '../view/view.ts';
import { type Offer, offersOf } from './columns.ts';
import { DatesDialog } from './dates-dialog.tsx';
import { FilterDialog } from './filter-dialog.tsx';
import { MeasureDialog } from './measure-dialog.tsx';

/** More would not fit side by side in a table. */
const MOST_MEASURES = 6;

type Asking = { for: 'dates' } | { for: 'filter'; column: string } | { for: 'measure'; at: number };

/** Says what is shown in the file's own words. Each word is a menu, and the buttons below add more. */
export function QuestionBar({ job }: { job: Job }): ReactElement {
  const preview = usePreview(job);
  const rerun = useRerun(job);
  const [asking, setAsking] = useState<Asking>();
  const [keys, measures, offers] = [keysOf(job), measuresOf(job), offersOf(job, preview.data)];
  const run = (options: ReadOptions): void => rerun.mutate({ options });
  const setKeys = (next: string[]): void => run(withColumns(job, { keys: next }));
  const setMeasures = (next: Measure[]): void => run(withColumns(job, { measures: next }));
  const whenRead = (sections: MenuSection[]): MenuSection[] | undefined => (preview.isPending ? undefined : sections);

  /** The menu for the key at a place, which may be one past the last. */
  function keyMenu(at: number): MenuSection[] {
    const items = (some: Offer[]): MenuItem[] =>
      some
        .filter(({ column }) => column === keys[at] || !keys.includes(column))
        .map(({ column, examples }) => ({
          label: columnName(column),
          detail: examples,
          isChosen: column === keys[at],
          onPick: () => setKeys(keys.toSpliced(at, 1, column)),
        }));
    const actions = [
      { label: 'Swap rows and columns', icon: ArrowLeftRight, onPick: () => setKeys(keys.toReversed()) },
      { label: 'Remove', icon: X, onPick: () => setKeys(keys.toSpliced(at, 1)) },
    ];
    return [
      { items: keys.length > 1 && at < keys.length ? actions : [] },
      { title: 'Group by', items: items(offers.keys) },
      { title: 'Other columns', items: items(offers.otherKeys) },
    ];
  }

  function measureMenu(at: number): MenuSection[] {
    const item = (measure: Measure, detail?: string): MenuItem[] => {
      const place = measures.findIndex(({ label }) => label === measure.label);
      const onPick = (): void => setMeasures(measures.toSpliced(at, 1, measure));
      return place < 0 || place === at ? [{ label: measure.label, detail, isChosen: place === at, onPick }] : [];
    };
    const sums = (some: Offer[]): MenuItem[] =>
      some.flatMap(({ column, examples }) => item(buildMeasure('sum', [column]), examples));
    const removal = { label: 'Remove', icon: X, onPick: () => setMeasures(measures.toSpliced(at, 1)) };
    return [
      { items: measures.length > 1 && at < measures.length ? [removal] : [] },
      {
        items: [
          ...(offers.factors ? item(buildMeasure('sum', offers.factors)) : []),
          ...item(buildMeasure('count')),
          {
            label: 'Average, multiply or subtract…',
            icon: Calculator,
            onPick: () => setAsking({ for: 'measure', at }),
          },
        ],
      },
      { title: 'Add up', items: sums(offers.amounts) },
      { title: 'Other columns', items: sums(offers.otherAmounts) },
    ];
  }

  function filterMenu(): MenuSection[] {
    const items = (some: Offer[]): MenuItem[] =>
      some
        .filter(({ column }) => column !== '#section')
        .map(({ column, examples }) => ({
          label: columnName(column),
          detail: examples,
          onPick: () => setAsking({ for: 'filter', column }),
        }));
    const dates = { label: 'A range of dates…', icon: CalendarRange, onPick: () => setAsking({ for: 'dates' }) };
    return [
      { items: job.detected?.date === null ? [] : [dates] },
      { title: 'Filter by', items: items(offers.keys) },
      { title: 'Other columns', items: items(offers.otherKeys) },
    ];
  }

  const words = (name: string, labels: string[], menuAt: (at: number) => MenuSection[]): ReactElement[] =>
    labels.map((label, at) => (
      // Keyed by place, so that a word keeps the focus when another column replaces it.
      <Fragment key={at}>
        {at > 0 && <span>{at === labels.length - 1 ? ' and ' : ', '}</span>}
        <Menu name={name} className="word" sections={whenRead(menuAt(at))}>
          {label}
          <ChevronDown />
        </Menu>
      </Fragment>
    ));

  const close = (): void => setAsking(undefined);
  function apply(options: ReadOptions): void {
    close();
    run(options);
  }

  return (
    <section className="question" aria-label="What is shown">
      {job.kind === 'totals' && (
        <h2>
          {words(
            'What to work out',
            measures.map(({ label }) => label),
            measureMenu,
          )}
          <span> by </span>
          {words('What to group by', keys.map(columnName), keyMenu)}
        </h2>
      )}
      <div className="row">
        {job.kind === 'totals' && keys.length < 2 && (
          <Menu name="A second column to group by" className="button small" sections={whenRead(keyMenu(keys.length))}>
            <Columns3 />
            Split by
          </Menu>
        )}
        {job.kind === 'totals' && measures.length < MOST_MEASURES && (
          <Menu name="Another figure" className="button small" sections={whenRead(measureMenu(measures.length))}>
            <Plus />
            Add a figure
          </Menu>
        )}
        <Menu name="What to filter by" className="button small" sections={whenRead(filterMenu())}>
          <Funnel />
          Filter
        </Menu>
        {scopeOf(job.options).map(({ text, lifted }) => (
          <button key={text} type="button" className="chip" aria-label={`Undo: ${text}`} onClick={() => run(lifted)}>
            {text}
            <X />
          </button>
        ))}
        {job.warnings.some(({ code }) => code === 'COLUMN_ASSUMED') && (
          <p className="muted screen-only">The columns are a best guess. Click a word of the heading for another.</p>
        )}
      </div>
      <Problem error={rerun.error} />
      {asking?.for === 'dates' && <DatesDialog options={job.options} onApply={apply} onClose={close} />}
      {asking?.for === 'filter' && <FilterDialog job={job} column={asking.column} onApply={apply} onClose={close} />}
      {asking?.for === 'measure' && (
        <MeasureDialog
          offers={offers}
          onApply={(measure) => apply(withColumns(job, { measures: measures.toSpliced(asking.at, 1, measure) }))}
          onClose={close}
        />
      )}
    </section>
  );
}
