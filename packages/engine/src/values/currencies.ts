import { memoize } from './memoize.ts';

/** Spellings other than ISO codes, under the code or sign that they stand for. */
const SPELLINGS: Record<string, string> = {
  $: '$ ＄ usd us$ $us dollar dollars',
  '€': '€ eur euro euros',
  '£': '£ ￡ gbp',
  '¥': '¥ ￥ 円 圓 元 块 yen yuan jpy cny rmb',
  '₹': '₹ ₨ rs inr rupee rupees रु रू',
  '₽': '₽ р руб рублей rub',
  '₩': '₩ ￦ 원 won krw',
  '₴': '₴ грн uah',
  '₺': '₺ tl',
  '₪': '₪ ils nis ש"ח ש״ח שח',
  '฿': '฿ thb baht บาท',
  '₸': '₸ kzt тг тенге',
  '৳': '৳ bdt taka টাকা',
  '₦': '₦ ngn',
  '₱': '₱ php',
  // Japanese and Korean charsets have their currency's sign at the byte of the backslash.
  '\\': '\\',
  kr: 'kr sek nok dkk isk nkr dkr skr',
  AED: 'aed dhs د.إ',
  AUD: 'a$ au$',
  BAM: 'км',
  BGN: 'лв',
  BHD: 'د.ب',
  BRL: 'r$ brl',
  CAD: 'c$ ca$ $ca',
  CHF: 'chf fr sfr',
  CZK: 'kč czk',
  DZD: 'د.ج دج',
  EGP: 'egp ج.م',
  HUF: 'ft huf',
  IDR: 'rp idr',
  IQD: 'د.ع',
  JOD: 'د.أ د.ا',
  KES: 'ksh kshs',
  KWD: 'د.ك',
  MAD: 'د.م',
  MKD: 'ден',
  MYR: 'rm myr',
  OMR: 'ر.ع',
  PAB: 'b/',
  PEN: 's/',
  PLN: 'zł pln',
  QAR: 'ر.ق',
  RON: 'lei',
  RSD: 'дин din',
  SAR: 'sar ر.س',
  TND: 'د.ت',
  TZS: 'tsh tshs',
  UGX: 'ush ushs',
  VND: '₫ đ vnd vnđ đồng',
  ZAR: 'r zar',
  // Each of these is the money of several countries.
  CFA: 'cfa fcfa',
  درهم: 'درهم',
  دينار: 'دينار',
  ريال: 'ريال ریال ﷼',
  تومان: 'تومان',
  جنيه: 'جنيه',
  сом: 'сом',
  сум: 'сум',
};
/** In any other case, two Latin letters before a number are likelier to begin an id. */
const EXACT_SPELLINGS = new Map(
  Object.entries({ KM: 'BAM', Tk: '৳', Bs: 'Bs', Gs: 'PYG', Dh: 'درهم', kn: 'HRK', zl: 'PLN', Kc: 'CZK' }),
);
/** Codes that share a sign. They match the sign, but not each other. */
const SHARED_SIGNS: Record<string, string> = {
  $: 'USD CAD AUD NZD MXN SGD HKD ARS CLP COP',
  '¥': 'JPY CNY',
  kr: 'SEK NOK DKK ISK',
  ريال: 'SAR QAR OMR',
  درهم: 'AED MAD',
  دينار: 'BHD DZD IQD JOD KWD TND',
  جنيه: 'EGP',
};

const bySpelling = new Map(
  Object.entries(SPELLINGS).flatMap(([currency, spellings]) =>
    spellings.split(' ').map((spelling): [string, string] => [spelling, currency]),
  ),
);
const sharing = new Set(Object.values(SHARED_SIGNS).flatMap((codes) => codes.split(' ')));
let isoCodes: Set<string> | undefined;

/** One name for every spelling of a currency; undefined if the text is not one. Cents are not: they need scaling. */
export const currencyOf = memoize((text): string | undefined => {
  const word = text.replace(/\.$/, '');
  if (sharing.has(word.toUpperCase())) return word.toUpperCase();
  const known = EXACT_SPELLINGS.get(word) ?? bySpelling.get(word.toLowerCase());
  if (known) return known;
  if (/^[A-Z]{0,3}(?![¢￠])\p{Sc}[A-Z]{0,3}$/u.test(word)) return word;
  if (!/^[A-Z]{3}$/.test(word)) return undefined;
  isoCodes ??= new Set(Intl.supportedValuesOf('currency'));
  return isoCodes.has(word) ? word : undefined;
});

/** Drops a sign that only repeats one of the codes, as `$` does beside `USD`. */
export function distinctCurrencies(seen: readonly string[]): string[] {
  const meanings = (sign: string): string[] => (sign === '\\' ? '¥ JPY ₩' : (SHARED_SIGNS[sign] ?? '')).split(' ');
  const repeats = (sign: string): boolean => seen.some((code) => meanings(sign).includes(code));
  return [...new Set(seen)].filter((currency) => !repeats(currency)).sort();
}
