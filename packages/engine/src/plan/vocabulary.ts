import { fold } from '../values/names.ts';
import { unicodePattern } from '../values/unicode-pattern.ts';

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

const HUMP = unicodePattern(String.raw`([\p{Ll}])([\p{Lu}])`, 'g');
const WORD = unicodePattern(String.raw`[\p{L}\p{N}]+|%`, 'g');

export function wordsOf(header: string): string[] {
  const spaced = header.slice(0, 200).replace(HUMP(header), '$1 $2');
  return fold(spaced).match(WORD(header)) ?? [];
}

export const isUsualName = (header: string, meaning: Meaning): boolean => USUAL[meaning].has(wordsOf(header).join(' '));

/** The usual names that are long enough to be known when another word is joined to them. */
const JOINABLE: Partial<Record<Meaning, string[]>> = {};

/** The usual name within a longer one, as in `Net Sales (EUR)`, `order_date` or `ORDERDATE`. */
export function holdsUsualName(header: string, meaning: Meaning): boolean {
  const parts = wordsOf(header);
  if (parts.some((part) => USUAL[meaning].has(part))) return true;
  JOINABLE[meaning] ??= [...USUAL[meaning]].filter((name) => name.length > 4 || name === 'date' || /\W/.test(name));
  return JOINABLE[meaning].some((name) => parts.some((part) => part.endsWith(name) || part.startsWith(name)));
}

export const namesGroup = (header: string): boolean =>
  holdsUsualName(header, 'department') || holdsUsualName(header, 'category');

export const isAside = (header: string): boolean => wordsOf(header).some((part) => ASIDE.has(part));

/**
 * A test for any of these words among a header's. Where a language writes compounds as one word, `~` stands for the
 * rest of it: `~steuer` is also in `Umsatzsteuer`.
 */
function anyOf(list: string): (words: readonly string[]) => boolean {
  let whole: Set<string> | undefined;
  let parts: RegExp;
  return (words) => {
    if (!whole) {
      const entries = fold(list).split(/\s+/);
      const joined = entries.filter((entry) => entry.includes('~'));
      whole = new Set(entries);
      parts = new RegExp(joined.map((entry) => `^${entry}$`.replace('^~', '').replace('~$', '')).join('|') || '^$');
    }
    return words.some((word) => whole?.has(word) || parts.test(word));
  };
}

/** What the words of a header say about its column. */
export const SAYS = {
  total:
    anyOf(`total~ subtotal ~total sum summe gesamt~ extended итог~ всего стоимость toplam razem celkem ~合計~ ~合计~
    ~总额~ 합계~`),
  money: anyOf(`gross net netto~ brutto~ brut bruto neto value ~wert valor valeur valore wartość takings income proceeds
    earnings receipts spend spent gmv ttc ht erlös~ einnahmen ingresos receita tutar belop částka összeg payment`),
  flow: anyOf(`debit~ credit~ withdrawal~ deposit~ paid in out inflow outflow soll haben charge charges expense expenses
    expenditure ~入金~ ~出金~ дебет кредит приход расход`),
  profit: anyOf('profit~ gewinn bénéfice beneficio lucro прибыль ~利益~ ~利润~'),
  cost: anyOf('cost costs cogs ~kosten coût costo custo себестоимость ~原価~ ~成本~'),
  price: anyOf(
    'price~ ~preis prix precio prezzo preço prijs pris cena fiyat цена msrp mrp ~単価~ ~单价~ ~価格~ ~价格~ 단가',
  ),
  perUnit: anyOf('unit each per par einzel~ unitario unitaire avg average mean median min max'),
  quantity:
    anyOf(`qty quantity quantities units count items pcs pieces volume ~menge anzahl stück~ quantité qté cantidad
    quantità quantidade qtd aantal antal ilość adet количество кол ~数量~ ~個数~ ~件数~ 수량 clicks impressions impr`),
  side: anyOf(`tax taxes vat gst cgst sgst igst hst ~steuer mwst ust tva iva btw moms ндс ~税額~ ~消費税~ ~税额~ discount~
    rebate~ rabatt rabais remise descuento sconto скидка ~値引~ coupon promo~ fee fees ~gebühr~ frais commission~ tip tips
    gratuity shipping postage freight delivery handling insurance versand~ duty duties refund~ returned returns
    outstanding due remaining overdue target budget forecast plan`),
  balance: anyOf('balance ~saldo solde kontostand остаток ~残高~ ~余额~ cumulative running ytd'),
  ratio: anyOf(`% pct percent~ rate ratio margin share growth rank rating score index age weight feet sqft lat latitude
    lon lng longitude`),
  /** Turns a side amount into a remark on the main one: `Sales excl. VAT`. */
  qualified: anyOf(
    'ex excl~ inc incl~ exkl inkl with without before after pre less ohne mit avec sans hors sin con без с',
  ),
  id: anyOf(`id ids uuid guid no nr num number ~nummer numero n code ~code key ref reference sku ean upc isbn asin zip
    phone fax iban index row line order invoice receipt transaction account document voucher beleg код номер ~番号~
    ~コード ~编号`),
  time: anyOf(`year month week quarter day hour time timestamp period fy jahr monat ~zeit année mois heure año mes hora
    год месяц время 年 月 ~時刻 ~时间`),
  group: anyOf(`type class group segment line division family brand channel region area store shop branch outlet
    location market sector industry section ~gruppe ~art filiale magasin tienda tipo тип группа магазин ~店舗~ ~区分~`),
  thing: anyOf(`product~ item~ lineitem service article artikel~ produkt~ produit producto produto товар ~商品~ campaign
    customer client kunde vendor supplier payee merchant account country state city rep salesperson seller name
    title description particulars details`),
  remark: anyOf(`status note notes memo comment~ remark~ address street email url link phone zip postcode currency
    währung devise moneda zone timezone`),
  currency: anyOf(`currency ccy curr cur ~währung waehrung wkz devise moneda divisa moeda valuta waluta měna валюта 通貨
    币种 货币 통화`),
};
