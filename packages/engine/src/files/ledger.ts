import type { ReadOptions, RejectedRow } from '@tallyline/contracts';
import { decimalOf } from '@tallyline/contracts/decimal';
import { MAX_REJECTS } from '../classify/collector.ts';
import { slotsOf } from '../groups/figures.ts';
import type { GroupTable } from '../groups/group-table.ts';
import { Groups } from '../groups/groups.ts';
import { currenciesOf, currencyKeyOf } from '../merge/meaning-warnings.ts';
import type { Merged } from '../merge/merge.ts';
import { refuseUnsound } from '../merge/refusals.ts';
import { type Report, reportOf } from '../merge/report.ts';
import { Totals } from '../merge/totals.ts';
import type { Plan } from '../plan/plan.ts';
import { queryOf } from '../query/query.ts';
import type { AnalysisRequest } from '../request.ts';
import { fileKeysOf, withFileKeys } from './file-keys.ts';
import { orderOf, type Part } from './file-set.ts';

/** More than the position of any row in one part. */
const POSITIONS = 2n ** 53n;

/** What one part came to, apart from its groups. Plain JSON. */
export interface Entry extends Report {
  part: Part;
  /** Without what is the same for all parts, which may be far larger. */
  plan: Omit<Plan, 'options' | 'limits' | 'query'>;
  /** For each of the query's inputs. */
  currencies: string[][];
  currencyKey: ReturnType<typeof currencyKeyOf>;
  rejects: RejectedRow[];
}

/** What some whole parts came to. */
export interface Account {
  groups: GroupTable;
  entries: Entry[];
  /** The names of the files and sheets that hold no table. */
  ignored: string[];
}

/** Adds up parts, in any order. Whatever that is, the account is the same. */
export class Ledger {
  readonly #groups: Groups;
  readonly #entries: Entry[] = [];
  readonly #ignored: string[] = [];
  readonly #options: ReadOptions;
  #rejects = 0;

  constructor({ options, limits }: AnalysisRequest) {
    this.#options = options;
    this.#groups = new Groups(slotsOf(queryOf(options)), limits.maxGroups);
  }

  reportOn(plan: Plan, { tally, groups }: Merged): Report {
    return reportOf(plan, tally, Totals.of(groups, plan.query, this.#options));
  }

  /** Throws if the part's totals would be a guess. */
  addPart(part: Part, plan: Plan, merged: Merged, report = this.reportOn(plan, merged)): void {
    const { tally, groups, rejects } = merged;
    refuseUnsound(plan, tally);
    const { options: _options, limits: _limits, query, ...own } = plan;
    if (query.firstRow !== null && orderOf(part) > 0) {
      groups.figures.shift(query.firstRow, groups.count, decimalOf(BigInt(orderOf(part)) * POSITIONS, 0));
    }
    const [firstKey] = fileKeysOf(this.#options, plan);
    if (firstKey?.[0] === 0) report.detected.groupBy = firstKey[1];
    const names = { '#file': part.fileName, '#sheet': report.detected.sheet ?? '' };
    const keyed = withFileKeys(groups, plan, this.#options, names);
    const money = { currencies: currenciesOf(plan, tally), currencyKey: currencyKeyOf(plan, tally) };
    this.add({ groups: keyed, entries: [{ ...report, part, plan: own, ...money, rejects }], ignored: [] });
  }

  add({ groups, entries, ignored }: Account): void {
    this.#groups.addSorted(groups);
    this.ignore(ignored);
    for (const entry of entries) {
      this.#entries.push(entry);
      this.#rejects += entry.rejects.length;
    }
    if (this.#rejects > 2 * MAX_REJECTS) this.#keepFirstRejects();
  }

  ignore(names: readonly string[]): void {
    for (const name of names) this.#ignored.push(name);
  }

  close(): Account {
    this.#keepFirstRejects();
    return { groups: this.#groups.table(), entries: this.#entries, ignored: this.#ignored.sort() };
  }

  #keepFirstRejects(): void {
    this.#entries.sort((a, b) => orderOf(a.part) - orderOf(b.part));
    this.#rejects = 0;
    for (const { rejects } of this.#entries) {
      rejects.length = Math.min(rejects.length, MAX_REJECTS - this.#rejects);
      this.#rejects += rejects.length;
    }
  }
}
