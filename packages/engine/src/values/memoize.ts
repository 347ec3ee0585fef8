const MAX_ENTRIES = 8192;
/** A longer text may be a slice of a far larger one, which V8 would keep alive with it. */
const MAX_LENGTH = 12;

/** Remembers a pure function's results for short texts. The files of a job repeat each other's dates and headers. */
export function memoize<Value>(compute: (text: string) => Value, maxLength = MAX_LENGTH): (text: string) => Value {
  const known = new Map<string, Value>();
  return (text) => {
    if (text.length > maxLength) return compute(text);
    const found = known.get(text);
    if (found !== undefined || known.has(text)) return found as Value;
    if (known.size === MAX_ENTRIES) known.clear();
    const value = compute(text);
    known.set(text, value);
    return value;
  };
}
