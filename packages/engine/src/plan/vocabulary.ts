import { fold } from '../values/names.ts';

export type Meaning = 'department' | 'category' | 'sum' | 'date';

const words = (text: string): Set<string> => new Set(fold(text).split(/,\s*/));

const USUAL: Record<Meaning, Set<string>> = {
  department: words(`department, departments, dept, department name, dept name, abteilung, département, rayon,
    departamento, reparto, dipartimento, afdeling, avdelning, avdeling, dział, отдел, 部門, 部署, 部门, 부서`),
  category: words(`category, categories, category name, kategorie, warengruppe, catégorie, categoría, kategori,
    kategoria, категория, カテゴリ, カテゴリー, 分類, 类别`),
  sum: words(`sales, sale, number of sales, amount, amt, revenue, revenues, turnover, umsatz, betrag, ventes, montant,
    chiffre d affaires, ventas, importe, monto, vendite, importo, vendas, omzet, bedrag, belopp, beløb, sprzedaż, kwota,
    продажи, выручка, сумма, 売上, 売上高, 金額, 销售额, 金额, 매출`),
  date: words('date, datum, fecha, dato, дата, 日付, 日期, 날짜'),
};

/** In a longer name, these say that the column is about the thing and not the thing itself. */
const ASIDE = words(`id, no, nr, code, key, ref, zip, postcode, phone, year, month, week, quarter, tax, vat, rate, pct,
  percent, percentage, %, rank, rep, manager, head, person, target, budget, forecast, discount, growth, share`);

function wordsOf(header: string): string[] {
  const spaced = header.slice(0, 200).replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return fold(spaced).match(/[\p{L}\p{N}]+|%/gu) ?? [];
}

export const isUsualName = (header: string, meaning: Meaning): boolean => USUAL[meaning].has(wordsOf(header).join(' '));

/** The usual name within a longer one, as in `Net Sales (EUR)`, `order_date` or `ORDERDATE`. */
export function holdsUsualName(header: string, meaning: Meaning): boolean {
  const parts = wordsOf(header);
  if (parts.some((part) => USUAL[meaning].has(part))) return true;
  const joinedTo = (name: string): boolean => parts.some((part) => part.endsWith(name) || part.startsWith(name));
  return [...USUAL[meaning]].some((name) => (name.length > 4 || name === 'date' || /\W/.test(name)) && joinedTo(name));
}

export const isAside = (header: string): boolean => wordsOf(header).some((part) => ASIDE.has(part));
