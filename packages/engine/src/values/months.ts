import { fold } from './names.ts';

/** English, German, French, Spanish, Italian, Portuguese, Dutch, Nordic and Russian. */
const MONTHS = [
  'january januar jänner janvier enero gennaio janeiro januari январь января',
  'february februar février febrero febbraio fevereiro februari февраль февраля',
  'march märz mrz mär mars marzo março maart mrt marts март марта',
  'april avril abril aprile апрель апреля',
  'may mai mayo maggio maio mei maj май мая',
  'june juni juin junio giugno junho июнь июня',
  'july juli juillet julio luglio julho июль июля',
  'august août agosto augustus augusti август августа',
  'september septembre septiembre settembre setembro сентябрь сентября',
  'october oktober octobre octubre ottobre outubro октябрь октября',
  'november novembre noviembre novembro ноябрь ноября',
  'december dezember décembre diciembre dicembre dezembro desember декабрь декабря',
].map((names) => fold(names).split(' '));

/** Each month's abbreviation, without its points, and its name. */
const THAI_MONTHS = [
  'มค มกราคม',
  'กพ กุมภาพันธ์',
  'มีค มีนาคม',
  'เมย เมษายน',
  'พค พฤษภาคม',
  'มิย มิถุนายน',
  'กค กรกฎาคม',
  'สค สิงหาคม',
  'กย กันยายน',
  'ตค ตุลาคม',
  'พย พฤศจิกายน',
  'ธค ธันวาคม',
].map((names) => names.split(' '));

/** 1 to 12, or 0. */
export const thaiMonthOf = (word: string): number =>
  THAI_MONTHS.findIndex((names) => names.includes(word.replaceAll('.', ''))) + 1;

/** 1 to 12 for a month's name or its first three letters or more; otherwise 0. */
export function monthOf(word: string): number {
  const start = fold(word);
  if (start.length < 3) return 0;
  const fits = (names: string[]): boolean => names.some((name) => name.startsWith(start));
  const index = MONTHS.findIndex(fits);
  return index === MONTHS.findLastIndex(fits) ? index + 1 : 0;
}
