import { fold, visible } from './names.ts';

const LABELS = fold(
  [
    'total,totals,grand total,grand totals,grandtotal,subtotal,subtotals,sub total,sub-total,sum,overall total',
    'report total,page total,net total,total sales,total amount,total revenue,total all,total all departments',
    'summe,gesamt,gesamtsumme,gesamtergebnis,gesamtbetrag,zwischensumme,endsumme,insgesamt,ergebnis',
    'totaux,total général,sous-total,somme,total general,suma,suma total,totales,total geral,soma',
    'totale,totale generale,totale complessivo,subtotale,totaal,eindtotaal,subtotaal',
    'totalt,summa,i alt,yhteensä,razem,celkem,összesen,toplam,genel toplam',
    'итого,итог,всего,общий итог,разом,合計,総計,小計,合计,总计,小计,總計,합계,총계,소계',
  ].join(','),
).split(',');

const DECOMPOSED = LABELS.map((label) => label.normalize('NFD'));

const MAX_LENGTH = 200;
const DECORATION = /^[\s*=_#>[(-]+/;
/** Alone, or before a colon, a bracket, a dash, `for` or a year. `Total Care` is a name. */
const SUMMARY = new RegExp(
  String.raw`^(?:${LABELS.join('|')})(?:[ *=_#<.)\]-]*$| ?[:：(]| [-–] | (?:for|of|für|pour|по) | (?:19|20)\d\d$)`,
);
const ENDINGS = ['total', 'subtotal', 'ergebnis', 'summe', 'totale', 'totaal', 'итог', '集計', '汇总'];
const SUBTOTAL = new RegExp(` (?:${ENDINGS.join('|')}):?$`);

const plain = (cell: string): string =>
  fold(visible(cell).replace(DECORATION, '').replace(/\s+/g, ' ').slice(0, MAX_LENGTH));

export const isSummaryLabel = (cell: string): boolean => SUMMARY.test(plain(cell));

/** `Toys Total`, as Excel's subtotals read. A product may be called that too, so it takes more to be sure. */
export const isSubtotalLabel = (cell: string): boolean => SUBTOTAL.test(plain(cell).trimEnd());

/** False only if no cell that begins so is blank or a summary label. */
export function mayBeginSummaryLabel(beginning: string): boolean {
  const text = plain(beginning).normalize('NFD');
  return DECOMPOSED.some((label) => label.startsWith(text) || text.startsWith(label));
}

/** False only if no cell that ends so is a subtotal's label. */
export function mayEndSubtotalLabel(ending: string): boolean {
  const text = plain(ending).trimEnd().replace(/:$/, '');
  return ENDINGS.some((word) => word.endsWith(text) || text.endsWith(` ${word}`));
}
