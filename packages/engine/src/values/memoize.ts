const MAX_ENTRIES = 8192;
const MAX_LENGTH = 40;
/** In V8 a longer text may be a slice of a far larger one, which would be kept alive with it. */
const NEVER_SLICED = 12;

/** Remembers a pure function's results for short texts. The files of a job repeat each other's dates and headers. */
export function memoize<Value>(compute: (text: string) => Value, maxLength = MAX_LENGTH): (text: string) => Value {
  const known = new Map<string, Value>();
  return (text) => {
    if (text.length > maxLength) return compute(text);
    const found = known.get(text);
    if (found !== undefined || known.has(text)) return found as Value;
    if (known.size === MAX_ENTRIES) known.clear();
    const own = text.length > NEVER_SLICED ? Buffer.from(text, 'utf16le').toString('utf16le') : text;
    const value = compute(own);
    known.set(own, value);
    return value;
  };
}
