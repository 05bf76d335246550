import sax from 'sax';

export class XmlElement {
  text = '';
  readonly children: XmlElement[] = [];

  constructor(readonly name: string) {}

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }

  textOf(name: string): string | undefined {
    return this.children.find((child) => child.name === name)?.text;
  }
}

/** The root element, or undefined when the text is not a whole document. */
export function parseXml(text: string): XmlElement | undefined {
  const open = [new XmlElement('')];
  const innermost = (): XmlElement => open[open.length - 1];
  const parser = sax.parser(true);
  parser.onopentag = ({ name }) => {
    const element = new XmlElement(name);
    innermost().children.push(element);
    open.push(element);
  };
  parser.onclosetag = () => open.pop();
  parser.ontext = parser.oncdata = (part) => (innermost().text += part);
  try {
    // S3 sends spaces first, to keep the connection open while it is slow.
    parser.write(text.trimStart()).close();
  } catch {
    return undefined;
  }
  return parser.error ? undefined : open[0].children[0];
}

export const escapeXml = (text: string): string => text.replace(/[<>&"'\r\n\t]/g, (mark) => `&#${mark.charCodeAt(0)};`);
