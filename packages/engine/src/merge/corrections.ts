import { guessLegacyCharset } from '@tallyline/csv';
import type { Tally } from '../classify/tally.ts';
import { decideMarks } from '../evidence/number-evidence.ts';
import { readableCharset } from '../plan/charsets.ts';
import { type Plan, type TextInput, usesSemicolons } from '../plan/plan.ts';
import { charsetHints } from '../plan/text-sample.ts';

/** The plan that the whole file calls for, if the sample called for another. */
export function correctPlan(plan: Plan, tally: Tally): Plan | undefined {
  const { input, options } = plan;
  if (input.kind !== 'sheet' && !input.charsetSettled) {
    const charset = charsetShown(plan, input, tally);
    // The charset comes first: under another, a currency sign may become readable and its number evidence.
    if (charset !== input.charset) {
      return { ...plan, input: { ...input, charset, charsetSettled: readableCharset(charset) !== charset } };
    }
  }

  const decimals = decideMarks(tally.numbers).map(({ mark }) => options.decimal ?? mark);
  // A column that reads the same under both marks is no reason to read the file again.
  const marksHold = decimals.every((mark, input) => mark === plan.decimals[input] || tally.numbers[input]?.isEmpty);
  const dateOrder = options.dateOrder ?? tally.dates.decide(usesSemicolons(input)).order;
  return marksHold && dateOrder === plan.dateOrder ? undefined : { ...plan, decimals, dateOrder };
}

function charsetShown({ options, table }: Plan, input: TextInput, tally: Tally): string {
  const { good, bad, badLines } = tally.charset.findings;
  if (bad === 0 && good === 0) return input.charset;
  if (good >= bad) return 'utf-8';
  if (input.charset !== 'utf-8') return input.charset;
  const guess = guessLegacyCharset(Buffer.from(badLines.join('\n'), 'latin1'), charsetHints(options));
  // Turning the text into UTF-8 would move the start of the data, unless all before it is ASCII.
  return readableCharset(guess) === guess || table.asciiAbove ? guess : 'windows-1252';
}
