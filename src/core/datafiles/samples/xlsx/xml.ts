// As much of XML as a workbook needs. No element there holds another of its own name, and prefixes are ignored.
import { damaged } from '../reading';

export interface XmlElement {
  attributes: string;
  content: string;
}

/** A full row of 16,384 cells takes about 1 MB. */
const LONGEST_ELEMENT = 1 << 23;
const PREFIX = String.raw`(?:[\w.-]+:)?`;
const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/** Finds the elements of one name. */
export class Tag {
  private readonly opening: RegExp;
  private readonly closing: RegExp;

  constructor(name: string) {
    this.opening = new RegExp(
      String.raw`<${PREFIX}${name}((?:\s+[^\s=<>]+\s*=\s*(?:"[^"<]*"|'[^'<]*')){0,64})\s*(/?)>`,
      'g',
    );
    this.closing = new RegExp(String.raw`</${PREFIX}${name}\s*>`, 'g');
  }

  /** The first whole element after `from`, and where it ends. */
  private find(text: string, from: number): (XmlElement & { end: number }) | undefined {
    const { opening, closing } = this;
    opening.lastIndex = from;
    const start = opening.exec(text);
    if (!start) return undefined;
    if (start[2]) return { attributes: start[1], content: '', end: opening.lastIndex };
    closing.lastIndex = opening.lastIndex;
    const end = closing.exec(text);
    return end
      ? { attributes: start[1], content: text.slice(opening.lastIndex, end.index), end: closing.lastIndex }
      : undefined;
  }

  first(text: string): XmlElement | undefined {
    return this.find(text, 0);
  }

  /** Of a text that comes in chunks. */
  *all(texts: Iterable<string>): Generator<XmlElement> {
    let [rest, isOpen] = ['', false];
    for (const text of texts) {
      rest += text;
      let from = 0;
      for (let found; (found = this.find(rest, from)); from = found.end) yield found;
      this.opening.lastIndex = from;
      const open = this.opening.exec(rest);
      isOpen = open !== null;
      const last = rest.lastIndexOf('<');
      rest = rest.slice(open?.index ?? (last < from ? rest.length : last));
      if (rest.length > LONGEST_ELEMENT)
        throw damaged('workbook', 'an element of its XML is longer than the limit of 8 MB');
    }
    if (isOpen) throw damaged('workbook', 'its XML ends inside an element');
  }
}

export const textOf = (content: string): string =>
  !/[&<]/.test(content)
    ? content
    : content.replace(
        /<!\[CDATA\[(.*?)\]\]>|&#(x[\da-fA-F]{1,5}|\d{1,6});|&(lt|gt|amp|quot|apos);/gs,
        (_, data, code, entity) => data ?? (code ? String.fromCodePoint(Number(`0${code}`)) : ENTITIES[entity]),
      );

/** Gives a function that reads one attribute of an element. */
export function attribute(name: string): (element: XmlElement) => string | undefined {
  const pattern = new RegExp(String.raw`\s(?!xmlns:)${PREFIX}${name}\s*=\s*(?:"([^"]*)"|'([^']*)')`);
  return ({ attributes }) => {
    const found = pattern.exec(attributes);
    return found ? textOf(found[1] ?? found[2]) : undefined;
  };
}
