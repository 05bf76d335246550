// Types written out as text, in Spark's way or PostgreSQL's: `MAP<STRING, ARRAY<INT>>`, `numeric(10,2)[]`, `a INT, b STRING`.
import { SqlError } from '../errors.js';
import { arrayOf, mapOf, type SqlType, type StructField, structOf } from './type.js';

const MAX_TYPE_DEPTH = 64;

const TOKEN = /`(?:[^`]|``)*`|"(?:[^"]|"")*"|'(?:[^'\\]|\\.)*'|[\p{L}\p{N}_$]+|\S/gsu;
const WORD = /^[\p{L}\p{N}_$]/u;
/** Words that carry on the name of a type. */
const LATER_WORDS = new Set(['precision', 'varying', 'with', 'without', 'time', 'zone']);

type Lookup = (name: string, modifiers: readonly number[]) => SqlType | undefined;

export class TypeParser {
  private readonly tokens: readonly string[];
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly lookup: Lookup,
  ) {
    this.tokens = text.match(TOKEN) ?? [];
  }

  /** One type, or a list of fields, which is a struct. */
  parse(): SqlType {
    const [first = '', second = ''] = this.tokens.map((token) => token.toLowerCase());
    const continuesName = LATER_WORDS.has(second) && second !== 'time' && this.lookup(first, []);
    const isList = second === ':' || (WORD.test(second) && !continuesName);
    const type = isList ? this.fields(0) : this.type(0);
    if (this.at < this.tokens.length) throw this.malformed();
    return type;
  }

  private peek(): string {
    return this.tokens[this.at]?.toLowerCase() ?? '';
  }

  private take(token: string): boolean {
    const isThere = this.peek() === token;
    if (isThere) this.at++;
    return isThere;
  }

  private expect(token: string): void {
    if (!this.take(token)) throw this.malformed();
  }

  private matching(pattern: RegExp): string {
    if (!pattern.test(this.peek())) throw this.malformed();
    return this.tokens[this.at++];
  }

  private checkDepth(depth: number): void {
    if (depth > MAX_TYPE_DEPTH) throw new SqlError('54001', `a type is nested more than ${MAX_TYPE_DEPTH} levels deep`);
  }

  private type(depth: number): SqlType {
    this.checkDepth(depth);
    const name = this.take('"char"') ? '"char"' : this.matching(WORD).toLowerCase();
    let type = this.take('<') ? this.nested(name, depth + 1) : this.named(name);
    for (let level = depth + 1; this.take('['); level++) {
      this.checkDepth(level);
      this.expect(']');
      type = arrayOf(type);
    }
    return type;
  }

  private nested(name: string, depth: number): SqlType {
    let type: SqlType;
    if (name === 'array') type = arrayOf(this.type(depth));
    else if (name === 'struct') type = this.peek() === '>' ? structOf([]) : this.fields(depth);
    else if (name === 'map') {
      const key = this.type(depth);
      this.expect(',');
      type = mapOf(key, this.type(depth));
    } else throw this.malformed();
    this.expect('>');
    return type;
  }

  private named(first: string): SqlType {
    const words = [first];
    const modifiers: number[] = [];
    for (;;) {
      if (LATER_WORDS.has(this.peek())) words.push(this.matching(WORD).toLowerCase());
      else if (modifiers.length === 0 && this.take('(')) {
        do modifiers.push(Number(this.matching(/^\d+$/)));
        while (this.take(','));
        this.expect(')');
      } else break;
    }
    const type = this.lookup(words.join(' '), modifiers);
    if (!type) throw new SqlError('42704', `type "${words.join(' ')}" does not exist`);
    return type;
  }

  private fields(depth: number): SqlType {
    const fields = new Map<string, StructField>();
    do {
      const field = this.fieldName();
      if (fields.has(field)) throw new SqlError('42701', `field "${field}" specified more than once`);
      this.take(':');
      fields.set(field, { field, type: this.type(depth) });
      // Spark prints these in schemas. Here every field may be NULL, and has no comment.
      if (this.take('not')) this.expect('null');
      if (this.take('comment')) this.matching(/^['"]./s);
    } while (this.take(','));
    return structOf([...fields.values()]);
  }

  private fieldName(): string {
    if (WORD.test(this.peek())) return this.matching(WORD);
    const quoted = this.matching(/^[`"]./s);
    return quoted.slice(1, -1).replaceAll(quoted[0].repeat(2), quoted[0]);
  }

  private malformed(): SqlError {
    const place = this.at < this.tokens.length ? `at or near "${this.tokens[this.at]}"` : 'at the end';
    return new SqlError('42601', `syntax error ${place} of type "${this.text}"`);
  }
}
