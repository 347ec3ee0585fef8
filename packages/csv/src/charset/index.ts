export { decoderFor, streamDecoder, toUtf8 } from './decode.ts';
export { type DetectedCharset, detectCharset } from './detect.ts';
export { guessLegacyCharset } from './guess.ts';
export { isSingleByte, resolveCharset } from './names.ts';
export { countUtf8, detectUtf16 } from './unicode.ts';
