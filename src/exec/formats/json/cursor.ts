// Walks once through a value whose syntax the kernel has checked.
import { unquote } from '../../../catalog/types/json/scanner.js';

const [SPACE, QUOTE, COMMA, BACKSLASH] = [0x20, 0x22, 0x2c, 0x5c];
const [OPENER, CLOSER] = [0x7b, 0x7d];
/** With this bit set, a bracket is a brace. */
const AS_BRACE = 0x20;

export class JsonCursor {
  /** Never on a space. */
  at = 0;

  constructor(private readonly text: string) {}

  get first(): string {
    return this.text[this.at];
  }

  private moveTo(from: number): void {
    let at = from;
    while (this.text.charCodeAt(at) <= SPACE) at++;
    this.at = at;
  }

  /** From an opener, or from the end of a part, to the next part. False, and past the closer, if there is none. */
  nextPart(): boolean {
    if ((this.text.charCodeAt(this.at) | AS_BRACE) !== CLOSER) this.moveTo(this.at + 1);
    if ((this.text.charCodeAt(this.at) | AS_BRACE) !== CLOSER) return true;
    this.moveTo(this.at + 1);
    return false;
  }

  /** Takes the key only if it is this one, which must have no quote or backslash, and is spelled without escapes. */
  acceptKey(name: string): boolean {
    const { text, at } = this;
    if (text.charCodeAt(at + name.length + 1) !== QUOTE) return false;
    for (let i = 0; i < name.length; i++) if (text.charCodeAt(at + 1 + i) !== name.charCodeAt(i)) return false;
    this.moveTo(at + name.length + 2);
    this.moveTo(this.at + 1);
    return true;
  }

  takeKey(): string {
    const key = unquote(this.takeValue());
    this.moveTo(this.at + 1);
    return key;
  }

  takeValue(): string {
    const start = this.at;
    const end = this.endOfValue(start);
    this.moveTo(end);
    return this.text.slice(start, end);
  }

  /** At a string, gives what it stands for. */
  takeString(): string {
    const { text, at } = this;
    for (let end = at + 1; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code === BACKSLASH) break;
      if (code !== QUOTE) continue;
      this.moveTo(end + 1);
      return text.slice(at + 1, end);
    }
    return unquote(this.takeValue());
  }

  private endOfString(start: number): number {
    const { text } = this;
    let at = start + 1;
    while (at < text.length && text.charCodeAt(at) !== QUOTE) at += text.charCodeAt(at) === BACKSLASH ? 2 : 1;
    return at + 1;
  }

  private endOfValue(start: number): number {
    const { text } = this;
    let at = start;
    for (let depth = 0; at < text.length;) {
      const code = text.charCodeAt(at);
      const brace = code | AS_BRACE;
      if (depth === 0 && at > start && (code <= SPACE || code === COMMA || brace === CLOSER)) break;
      at = code === QUOTE ? this.endOfString(at) : at + 1;
      if (brace === OPENER) depth++;
      else if (brace === CLOSER) depth--;
      if (depth === 0 && (code === QUOTE || brace === CLOSER)) break;
    }
    return at;
  }
}
