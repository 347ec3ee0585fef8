// Quotes that RFC 4180 does not allow, but that some programs write in every row. Each rule here takes only the plain
// cases of a rule of the reader's (`Quoting` in the csv package), and leaves the rest to it.
import { CR, DELIMITERS, LF, QUOTES, SPACE } from './vectors';

const TAB: u32 = 0x09;
const EQUALS: u32 = 0x3d;
export const BACKSLASH: u32 = 0x5c;
const BYTE_ORDER_MARK: u32 = 0xbfbbef;

/** What becomes of a byte that is out of place: it is let pass, it is a quote that counts as text, or it stops the kernel. */
export const EXCUSED = 0;
export const LITERAL = 1;
export const BROKEN = 2;

/** The bytes from `first` up to `end` are the stretch. A row that `end` cuts is not taken, whatever is said of it. */
let first: usize = 0;
let end: usize = 0;
/** The closing quote of the last cell that was found to escape its quotes. */
let escapedUntil: usize = 0;

export function beginLooseQuotes(from: usize, to: usize): void {
  first = from;
  end = to;
  escapedUntil = 0;
}

function isQuote(at: usize): bool {
  return load<u8>(at) === load<u8>(QUOTES);
}

function isPadding(at: usize): bool {
  return (load<u8>(at) === SPACE || load<u8>(at) === TAB) && load<u8>(at) !== load<u8>(DELIMITERS);
}

function isBreak(at: usize): bool {
  return load<u8>(at) === LF || load<u8>(at) === CR;
}

function isSeparator(at: usize): bool {
  return load<u8>(at) === load<u8>(DELIMITERS) || isBreak(at);
}

function beginsCell(at: usize): bool {
  return at === first || isSeparator(at - 1);
}

/** The reader drops one at the start of a row. */
function followsByteOrderMark(at: usize): bool {
  return at >= first + 3 && load<u32>(at - 4) >>> 8 === BYTE_ORDER_MARK;
}

function paddingBefore(at: usize): usize {
  while (at > first && isPadding(at - 1)) at--;
  return at;
}

function afterPadding(at: usize): usize {
  while (at < end && isPadding(at)) at++;
  return at;
}

/** For a quote that would open a cell but does not follow a separator, as in ` "a"`, `="a"` and `24" panel`. */
export function looseOpening(quote: usize): i32 {
  const start = paddingBefore(quote);
  if (beginsCell(start)) return EXCUSED;
  if (followsByteOrderMark(start)) return BROKEN;
  if (load<u8>(quote - 1) !== EQUALS) return LITERAL;
  if (!beginsCell(quote - 1)) return followsByteOrderMark(quote - 1) ? BROKEN : LITERAL;
  let close = quote + 1;
  while (close < end && !isQuote(close) && load<u8>(close) > <u8>CR) close++;
  if (close + 1 >= end) return EXCUSED;
  return isQuote(close) && isSeparator(close + 1) && load<u8>(close - 1) !== BACKSLASH ? EXCUSED : BROKEN;
}

/** For a byte that follows a closing quote but is no separator. */
export function looseClosing(at: usize): i32 {
  return isSeparator(afterPadding(at)) ? EXCUSED : BROKEN;
}

/** For a quote that follows a backslash and would close a cell: `"24\" panel"` escapes it, and `"C:\"` does not. */
export function backslashedClosing(quote: usize): i32 {
  if (quote <= escapedUntil) return quote < escapedUntil ? LITERAL : EXCUSED;
  let open = quote - 1;
  while (open > first && !isQuote(open) && !isBreak(open)) open--;
  if (!isQuote(open) || !beginsCell(open) || isQuote(quote + 1)) return BROKEN;

  let close = open + 1;
  while (close < end && !isQuote(close) && !isBreak(close)) {
    close += load<u8>(close) === BACKSLASH && !isBreak(close + 1) ? 2 : 1;
  }
  if (afterPadding(close + 1) >= end) {
    escapedUntil = end;
    return close < end && isBreak(close) ? BROKEN : LITERAL;
  }
  const closesLater = close > quote && isQuote(close) && isSeparator(afterPadding(close + 1));
  if (isSeparator(afterPadding(quote + 1)) && (!closesLater || beginsCell(paddingBefore(close)))) return EXCUSED;
  if (!closesLater || !isSeparator(close + 1)) return BROKEN;
  escapedUntil = close;
  return LITERAL;
}
