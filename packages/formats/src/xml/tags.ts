import { damagedWorkbook } from '../sheets/rows.ts';

const GREATER = 0x3e;
const SLASH = 0x2f;
const COLON = 0x3a;
const SPACE = 0x20;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function resolveEntities(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d+|x[\da-fA-F]+));/g, (_, name?: string, number?: string) => {
    if (name) return ENTITIES[name] as string;
    const code = Number(`0${number}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : '\ufffd';
  });
}

/**
 * Steps through the tags of a piece of XML. A sheet has tens of millions of them, and a general parser spends most of
 * its time building objects for attributes that nobody reads. It knows no DTD, so no entity can be declared.
 */
export class Tags {
  /** Without its namespace prefix. */
  name = '';
  /** `<a>` opens, `</a>` closes, and `<a/>` does both. */
  opens = false;
  closes = false;

  readonly xml: string;
  /** Where the current tag ends, and the search for the next begins. */
  at: number;
  #attributes = 0;

  constructor(xml: string, at = 0) {
    this.at = at;
    this.xml = xml;
  }

  next(): boolean {
    const xml = this.xml;
    let at = xml.indexOf('<', this.at);
    while (at >= 0 && (xml[at + 1] === '!' || xml[at + 1] === '?')) at = xml.indexOf('<', this.#skipAside(at));
    if (at < 0) return false;

    this.opens = xml.charCodeAt(++at) !== SLASH;
    let start = this.opens ? at : ++at;
    for (
      let code = xml.charCodeAt(at);
      code > SPACE && code !== GREATER && code !== SLASH;
      code = xml.charCodeAt(++at)
    ) {
      if (code === COLON) start = at + 1;
    }
    this.name = xml.slice(start, at);
    this.#attributes = at;
    for (let quote = 0; at < xml.length; at++) {
      const code = xml.charCodeAt(at);
      if (quote !== 0) quote = code === quote ? 0 : quote;
      else if (code === GREATER) break;
      else if (code === 0x22 || code === 0x27) quote = code;
    }
    if (at >= xml.length) throw damagedWorkbook('a tag never ends');
    this.closes = !this.opens || xml.charCodeAt(at - 1) === SLASH;
    this.at = at + 1;
    return true;
  }

  /**
   * A short cut for an opening tag that comes by the million. If the sticky `pattern` matches right here, this steps
   * past it and gives its first group. The tag's attributes cannot then be asked for.
   */
  nextUsual(pattern: RegExp, name: string): string | undefined {
    pattern.lastIndex = this.at;
    const group = pattern.exec(this.xml)?.[1];
    if (group === undefined) return undefined;
    this.at = this.#attributes = pattern.lastIndex;
    this.name = name;
    this.opens = true;
    this.closes = false;
    return group;
  }

  /** Steps to the next opening tag inside `parent`, which must be open. False once that closes. */
  nextIn(parent: string): boolean {
    while (this.next()) {
      if (this.opens) return true;
      if (this.name === parent) return false;
    }
    throw damagedWorkbook(`a <${parent}> never ends`);
  }

  /** Steps past all that the current element holds. */
  skip(): void {
    const { name } = this;
    for (let depth = Number(!this.closes); depth > 0; ) {
      if (!this.next()) throw damagedWorkbook(`a <${name}> never ends`);
      depth += Number(this.opens) - Number(this.closes);
    }
  }

  /** An attribute of the current tag, by its name without a prefix. */
  attribute(name: string): string | undefined {
    const xml = this.xml;
    let nameEnd = this.#attributes;
    for (let at = nameEnd; at < this.at; at++) {
      const code = xml.charCodeAt(at);
      if (code === 0x22 || code === 0x27) {
        const open = at++;
        while (xml.charCodeAt(at) !== code) at++;
        const start = nameEnd - name.length;
        const before = xml.charCodeAt(start - 1);
        if ((before <= SPACE || before === COLON) && xml.startsWith(name, start)) {
          return resolveEntities(xml.slice(open + 1, at));
        }
      } else if (code > SPACE && code !== 0x3d) nameEnd = at + 1;
    }
    return undefined;
  }

  /** The text between the current tag and the next. */
  text(): string {
    return this.closes ? '' : this.textAfter();
  }

  /** The same, even after a tag that closes. */
  textAfter(): string {
    const xml = this.xml;
    let text = '';
    for (;;) {
      const end = xml.indexOf('<', this.at);
      if (end < 0) throw damagedWorkbook(`a <${this.name}> never ends`);
      text += resolveEntities(xml.slice(this.at, end));
      if (xml[end + 1] !== '!') break;
      this.at = this.#skipAside(end);
      if (xml[end + 2] === '[') text += xml.slice(end + '<![CDATA['.length, this.at - ']]>'.length);
    }
    return text;
  }

  /** Where the comment, CDATA section or declaration at `at` ends. */
  #skipAside(at: number): number {
    const ending = this.xml.startsWith('<!--', at) ? '-->' : this.xml[at + 2] === '[' ? ']]>' : '>';
    const end = this.xml.indexOf(ending, at);
    if (end < 0) throw damagedWorkbook('a comment or CDATA section never ends');
    return end + ending.length;
  }
}
