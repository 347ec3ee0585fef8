import { fold } from './names.ts';

const words = (text: string): Set<string> => new Set(fold(text).split(' '));
const DEBIT = words(
  'd dr db dbit debit débit debito debet s soll af debe дебет - out outgoing withdrawal expense 支出',
);
const CREDIT = words(
  'c cr crdt credit crédit credito kredit k h haben bij haber кредит + in incoming deposit income 收入 収入',
);

/** Which side of an account a cell such as `DR`, `Haben` or `Af` names. */
export function sideOf(cell: string): 'debit' | 'credit' | undefined {
  const word = fold(cell).trim().replace(/\.$/, '');
  return DEBIT.has(word) ? 'debit' : CREDIT.has(word) ? 'credit' : undefined;
}
