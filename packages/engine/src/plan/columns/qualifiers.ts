import { currencyOf } from '../../values/currencies.ts';
import { sideOf } from '../../values/sides.ts';
import type { Qualifier } from '../plan.ts';
import type { LocatedTable } from '../tables/locate.ts';
import { SAYS, wordsOf } from '../vocabulary.ts';
import type { ColumnRanking } from './ranking.ts';

const SIGN_NAME =
  /^(?:[dc]r? ?[dc]r?|s ?h|sign|type|ind|flag)$|deb[ie]t|credit|soll|kennz|indicator|^af|sens|\b[dc]r\b|^shkzg$/;
/** `Debit` and `Credit` are also kinds of card. */
const CARD_NAME = /card|pay|method|tender|funding|mode/;
const CONVERTED = /^(?:converted|home|base|local|functional|reporting|settlement|company|billing)$/;
const MAX_COLUMNS = 400;

/** The columns that give the currency or the sign of these amounts. */
export function findQualifiers(
  { names, columns }: LocatedTable,
  amounts: readonly number[],
  ranking: ColumnRanking,
): Qualifier[] {
  const others = columns.slice(0, MAX_COLUMNS).filter((column) => !amounts.includes(column));
  const [amount] = amounts.filter((column) => !['quantity', 'ratio'].includes(ranking.kindOf(column)));
  if (amount === undefined) return [];
  const currency = currencyColumn(names, amount, others, ranking);
  const isUnsigned = ranking.profile(amount).cells.every((cell) => !/[-−(△▲]|[cd]r/i.test(cell));
  const sign = isUnsigned ? others.find((column) => holdsSides(names[column] ?? '', column, ranking)) : undefined;
  const qualifier = (kind: Qualifier['kind'], column: number | undefined): Qualifier[] =>
    column === undefined ? [] : [{ kind, column, seen: [...new Set(ranking.profile(column).cells)] }];
  return [...qualifier('currency', currency), ...qualifier('sign', sign)];
}

/** Of `Currency` and `Converted Currency`, the one that is named as the amount is, or else the nearest. */
function currencyColumn(
  names: readonly string[],
  amount: number,
  others: readonly number[],
  ranking: ColumnRanking,
): number | undefined {
  const ownWords = wordsOf(names[amount] ?? '');
  const found = others.flatMap((column) => {
    const nameWords = wordsOf(names[column] ?? '');
    const isNamed = SAYS.currency(nameWords);
    if (!isNamed && !/^(?:[A-Z]{3}|\p{Sc})$/u.test(ranking.firstCell(column))) return [];
    const { content, cells } = ranking.profile(column);
    if (content !== 'text' || !(isNamed ? cells.every((cell) => cell.length < 30) : cells.every(isCommonCurrency)))
      return [];
    const rest = nameWords.filter((word) => !SAYS.currency([word]) && !/^(?:code|iso|id|name|symbol)$/.test(word));
    const shared = rest.filter((word) => ownWords.includes(word)).length;
    if (shared === 0 && ownWords.some((word) => CONVERTED.test(word))) return [];
    if (shared === 0 && rest.some((word) => /^(?:original|foreign|fremd|source|presentment)/.test(word))) return [];
    return [{ column, score: 100 * shared - 10 * (rest.length - shared) - Math.abs(column - amount) / 10 }];
  });
  if (found.length === 0) return undefined;
  // `Amount (EUR)` says its own currency.
  const ownMarks: string[] = names[amount]?.match(/\p{Sc}|\b[A-Za-z]{3}\b/gu) ?? [];
  if (ownMarks.some((mark) => !/^(?:all|top|try|net)$/i.test(mark) && currencyOf(mark.toUpperCase()))) return undefined;
  return found.sort((a, b) => b.score - a.score)[0]?.column;
}

/** Airports and teams have codes of three letters too, so an unnamed column must hold only currencies. */
const isCommonCurrency = (cell: string): boolean =>
  /^(?:[A-Z]{3}|\p{Sc})$/u.test(cell) && currencyOf(cell) !== undefined;

function holdsSides(name: string, column: number, ranking: ColumnRanking): boolean {
  if (sideOf(ranking.firstCell(column)) === undefined) return false;
  const { cells } = ranking.profile(column);
  const key = wordsOf(name).join(' ');
  if (!cells.every(sideOf) || (CARD_NAME.test(key) && !/deb[ie]t/.test(key))) return false;
  return SIGN_NAME.test(key) || cells.every((cell) => cell.length > 1);
}
