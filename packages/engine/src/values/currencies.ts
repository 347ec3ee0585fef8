/** Spellings other than ISO codes, under the code or sign that they stand for. */
const SPELLINGS: Record<string, string> = {
  $: '$ ＄ usd us$ $us dollar dollars',
  '€': '€ eur euro euros',
  '£': '£ ￡ gbp',
  '¥': '¥ ￥ 円 元 jpy cny rmb',
  '₹': '₹ ₨ rs inr',
  '₽': '₽ р руб rub',
  '₩': '₩ ￦ 원 krw',
  '₴': '₴ грн uah',
  '₺': '₺ tl',
  kr: 'kr sek nok dkk isk',
  AUD: 'a$ au$',
  BGN: 'лв',
  BRL: 'r$',
  CAD: 'c$ ca$ $ca',
  CHF: 'chf fr sfr',
  CZK: 'kč',
  HUF: 'ft',
  IDR: 'rp',
  KES: 'ksh',
  MYR: 'rm',
  PEN: 's/',
  PLN: 'zł pln',
  RON: 'lei',
  VND: '₫ đ',
  ZAR: 'r',
};
/** Codes that share a sign. They match the sign, but not each other. */
const SHARED_SIGNS: Record<string, string> = {
  $: 'USD CAD AUD NZD MXN SGD HKD ARS CLP COP',
  '¥': 'JPY CNY',
  kr: 'SEK NOK DKK ISK',
};

const bySpelling = new Map(
  Object.entries(SPELLINGS).flatMap(([currency, spellings]) =>
    spellings.split(' ').map((spelling): [string, string] => [spelling, currency]),
  ),
);
const sharing = new Set(Object.values(SHARED_SIGNS).flatMap((codes) => codes.split(' ')));
let isoCodes: Set<string> | undefined;

/** One name for every spelling of a currency; undefined if the text is not one. Cents are not: they need scaling. */
export function currencyOf(text: string): string | undefined {
  const word = text.replace(/\.$/, '');
  if (sharing.has(word.toUpperCase())) return word.toUpperCase();
  const known = bySpelling.get(word.toLowerCase());
  if (known) return known;
  if (/^[A-Z]{0,3}(?![¢￠])\p{Sc}[A-Z]{0,3}$/u.test(word)) return word;
  if (!/^[A-Z]{3}$/.test(word)) return undefined;
  isoCodes ??= new Set(Intl.supportedValuesOf('currency'));
  return isoCodes.has(word) ? word : undefined;
}

/** Drops a sign that only repeats one of the codes, as `$` does beside `USD`. */
export function distinctCurrencies(seen: readonly string[]): string[] {
  const repeats = (sign: string): boolean => seen.some((code) => SHARED_SIGNS[sign]?.split(' ').includes(code));
  return [...new Set(seen)].filter((currency) => !repeats(currency)).sort();
}
