import { asSentence } from '../service/errors.ts';

const OPTION = '(?:groupBy|sum|date|dateOrder|decimal|delimiter|charset|sheet|header)';

/** Advice that names an option of the API, to the end of the message. */
const ADVICE = new RegExp(
  `[.;] (?:(?:if [^;]*?, )?set ${OPTION} to |if [^;]*?, set ${OPTION}\\b|check ${OPTION},|the columns for ${OPTION} are ).*`,
  'is',
);
const SHEETS = / To read another sheet, set sheet to one of (.*)$/s;

/** Whether a message says that another setting might be right. */
export const hasAdvice = (message: string): boolean => ADVICE.test(message);

/** A message of the service without its advice to programmers: the page has buttons for that. */
export function plainMessage(message: string): string {
  const sheets = SHEETS.exec(message)?.[1];
  const finding = message
    .replace(SHEETS, '')
    .replace(ADVICE, '')
    .replace(/^The options from and to/, 'The chosen dates');
  return asSentence(finding) + (sheets ? ` The sheets are ${sheets}` : '');
}
