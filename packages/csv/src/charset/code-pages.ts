/**
 * The characters from byte 0x80 up, where `TextDecoder` will not do: it lacks the pages of Excel's
 * "CSV (MS-DOS)", and Node 20's reads windows-1252 as Latin-1. Bytes past the end of each are Latin-1.
 */
export const OWN_CODE_PAGES = new Map([
  ['windows-1252', '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ'],
  [
    'ibm437',
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
      '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0',
  ],
  [
    'ibm850',
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐' +
      '└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0',
  ],
  [
    'ibm852',
    'ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐' +
      '└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u00ad˝˛ˇ˘§÷¸°¨˙űŘř■\u00a0',
  ],
]);

const pages = new Map<string, Uint16Array>();

/** The UTF-16 code of each byte of a single-byte charset. */
export function codePage(charset: string): Uint16Array {
  let page = pages.get(charset);
  if (!page) {
    const upperBytes = Uint8Array.from({ length: 0x80 }, (_, index) => 0x80 + index);
    const upper = OWN_CODE_PAGES.get(charset) ?? new TextDecoder(charset).decode(upperBytes);
    page = Uint16Array.from({ length: 0x100 }, (_, byte) => upper.charCodeAt(byte - 0x80) || byte);
    pages.set(charset, page);
  }
  return page;
}
