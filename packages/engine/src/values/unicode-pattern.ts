const PLAIN_TEXT = /^[ -~£€]*$/;
/** What each class has among those characters. */
const PLAIN_CLASSES: Record<string, string> = { L: 'A-Za-z', Ll: 'a-z', Lu: 'A-Z', M: '', N: '0-9', Sc: '$£€' };

/**
 * Gives the pattern to try on a text. One with Unicode's classes takes milliseconds to compile, more than a small file
 * takes to total, so plain text gets a narrower one that means the same for it. A class must stand within brackets.
 */
export function unicodePattern(source: string, flags = ''): (text: string) => RegExp {
  let plain: RegExp | undefined;
  let full: RegExp | undefined;
  return (text) => {
    if (PLAIN_TEXT.test(text)) {
      plain ??= new RegExp(
        source.replace(/\\p\{(\w+)\}/g, (_, name: string) => PLAIN_CLASSES[name] as string),
        flags,
      );
      return plain;
    }
    full ??= new RegExp(source, `${flags}u`);
    return full;
  };
}

const LETTER = unicodePattern(String.raw`[\p{L}]`);

export const hasLetter = (text: string): boolean => LETTER(text).test(text);
