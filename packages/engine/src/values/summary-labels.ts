import { memoize } from './memoize.ts';
import { fold, visible } from './names.ts';
import { unicodePattern } from './unicode-pattern.ts';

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

/** The tests below are asked of one cell in turn. */
let last = { cell: '', text: '' };

function plain(cell: string): string {
  if (cell !== last.cell) {
    last = { cell, text: fold(visible(cell).replace(DECORATION, '').replace(/\s+/g, ' ').slice(0, MAX_LENGTH)) };
  }
  return last.text;
}

export const isSummaryLabel = (cell: string): boolean => SUMMARY.test(plain(cell));

/** `Toys Total`, as Excel's subtotals read. A product may be called that too, so it takes more to be sure. */
export const isSubtotalLabel = (cell: string): boolean => SUBTOTAL.test(plain(cell).trimEnd());

/** False only if no cell that begins so is blank or a summary label. */
export const mayBeginSummaryLabel = memoize((beginning): boolean => {
  const text = plain(beginning).normalize('NFD');
  return DECOMPOSED.some((label) => label.startsWith(text) || text.startsWith(label));
});

/** False only if no cell that ends so is a subtotal's label. */
export const mayEndSubtotalLabel = memoize((ending): boolean => {
  const text = plain(ending).trimEnd().replace(/:$/, '');
  return ENDINGS.some((word) => word.endsWith(text) || text.endsWith(` ${word}`));
});

/** Soma and Somme are places, Suma and Summa firms, and `Sum of Us` or `Total (mint) toothpaste` products. */
const ALSO_A_NAME = /^(?:soma|somme|suma|summa)$|^(?:sum|soma|somme|suma|summa) of |^total ?\(.*\) *\p{L}/u;

/** A summary label that may as well be a name, so that the row's figure has to bear it out. */
export const mayBeName = (cell: string): boolean => ALSO_A_NAME.test(plain(cell).trimEnd());

export const isSureLabel = (cell: string): boolean => isSummaryLabel(cell) && !mayBeName(cell);

/** A label that makes a total of a row only if the row also lacks the date that the table's data has. */
export const isWeakLabel = (cell: string): boolean =>
  isSubtotalLabel(cell) || (isSummaryLabel(cell) && mayBeName(cell));

const STATISTIC =
  /^\s*(?:average|avg\.?|mean|median|count|min(?:imum)?|max(?:imum)?|mittelwert|durchschnitt|moyenne):?\s*$/i;
const BALANCE =
  /^\s*(?:(?:opening|closing|beginning|ending|starting|previous) balance|balance (?:brought|carried|b\/f|c\/f|forward)|(?:anfangs|end|schluss)saldo|(?:alter|neuer) (?:saldo|kontostand)|saldo (?:inicial|final|anterior|iniziale)|solde (?:initial|final|précédent))/i;

export const isStatisticLabel = (cell: string): boolean => STATISTIC.test(cell);

/** What an account held before or after its transactions. */
export const isBalanceLabel = (cell: string): boolean => BALANCE.test(cell);

const PARTIAL = /sub|sous|zwischen|page|小[計计]|소계/;
const BARE = new RegExp(String.raw`^(?:${LABELS.join('|')})(?:[ *=_#<.)\]:：-]*| ?\(.*\)| (?:19|20)\d\d)$`);
const OVERALL = /grand|overall|general|geral|genel|compless|report|gesamt[se]|endsumme|eind|общий|всего|[総总總총]/;

/** `overall` says in so many words that it is the total of everything. A `bare` one names no part. */
export function reachOfLabel(cell: string): 'overall' | 'bare' | 'part' {
  const text = plain(cell);
  if (!BARE.test(text) || PARTIAL.test(text)) return 'part';
  return OVERALL.test(text) ? 'overall' : 'bare';
}

/** Whole words in a text of words and spaces. `~` stands for any letters. */
const anyWord = (words: string): string =>
  `(?:^| )(?:${fold(words).replace(/\s+/g, '|').replaceAll('~', '[^ ]*')})(?: |$)`;
const TOTAL_WORDS = anyWord(`~tota(?:l|ls|le|les|li|ux|al|len|lt|is) sums? ~summ[ae]n? gesamt~ ~ergebnis insgesamt
  somme suma soma somma i.alt yhteensä razem ogółem łącznie celkem spolu součet összesen ~toplam~ ukupno skupaj kokku
  kopā iš.viso jumlah tổng σύνολο итого? всего разом всього усього общо укупно
  (?:carried|brought).(?:forward|over|down) [bc]\\sf(?:wd)? übertrag`);
const NOT_LETTERS = unicodePattern(String.raw`[^\p{L}]+`, 'g');
const TOTAL_WORD = new RegExp(TOTAL_WORDS);
const TOTAL_SIGN = /[合総小累总總集][計计]|[計计]$|汇总|[합총소누]계|รวม|مجموع|جمالي|סה.כ|कुल|^\*+$|^\*+ /;
const RESULT_WORD = new RegExp(
  anyWord(`net gross all overall combined profit loss income earnings result surplus balance margin ebit ebitda
    netto brutto saldo gewinn résultat resultado`),
);

/**
 * A word of totals anywhere in the cell, as in `Total Box kite`, or a weaker one of results, as in `Gross profit`.
 * Either only hints: `Total Care` is a name.
 */
export const hintIn = memoize((cell): 'total' | 'result' | undefined => {
  const text = fold(cell.slice(0, MAX_LENGTH)).trim();
  const words = text.replace(NOT_LETTERS(text), ' ');
  if (TOTAL_WORD.test(words) || TOTAL_SIGN.test(text)) return 'total';
  return RESULT_WORD.test(words) ? 'result' : undefined;
});
