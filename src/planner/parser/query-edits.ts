import { unsupported } from '../../catalog/errors.js';
import { quoteName, quoteString, type Token, unquote } from './lexer.js';
import { markerName } from './markers.js';
import { characterPosition, type Edit } from './source.js';

const FILE_FORMATS = new Set(['parquet', 'csv', 'json', 'delta', 'orc', 'avro', 'text']);
/** After these, SEMI or ANTI is the name of a table or an alias. */
const BEFORE_NAMES = new Set(['as', '.', 'from', 'join', ',', '(']);
const AFTER_FROM_CLAUSE = new Set(['select', 'where', 'group', 'having', 'window', 'order', 'by', 'limit', 'values']);

/** What is known between a pair of parentheses. */
interface Group {
  inFromClause?: boolean;
  distributed?: boolean;
  /** To be put after the closing parenthesis. */
  readonly suffix?: string;
}

class QueryEditor {
  readonly edits: Edit[] = [];
  readonly notices: string[] = [];
  private readonly groups: Group[] = [{}];
  private readonly suffixByOpener = new Map<number, string>();
  private readonly tokens: Token[] = [];
  private readonly hintsAfter = new Map<number, string>();

  constructor(
    private readonly text: string,
    tokens: readonly Token[],
  ) {
    for (const token of tokens) {
      const previous = this.tokens.length - 1;
      if (token.kind !== 'hint') this.tokens.push(token);
      else if (this.textAt(previous) !== 'select') this.notices.push('a hint has no effect unless it follows SELECT');
      else this.hintsAfter.set(previous, `${this.hintsAfter.get(previous) ?? ''} ${token.text.slice(3, -2)}`);
    }
    for (let i = 0; i < this.tokens.length; i++) i = this.edit(i);
  }

  private get group(): Group {
    return this.groups[this.groups.length - 1];
  }

  private textAt(i: number): string {
    return this.tokens[i]?.text ?? '';
  }

  private replace(first: number, last: number, text: string): number {
    this.edits.push({ start: this.tokens[first].start, end: this.tokens[last].end, text });
    return last;
  }

  private append(i: number, text: string): void {
    this.edits.push({ start: this.tokens[i].end, end: this.tokens[i].end, text });
  }

  /** Returns the last token that it used. */
  private edit(i: number): number {
    const token = this.tokens[i];
    const { text } = token;
    if (token.kind === 'backticked') return this.replace(i, i, ` ${quoteName(unquote(token))} `);
    if (text === '<=>' && this.textAt(i - 1) !== '.') return this.replace(i, i, ' IS NOT DISTINCT FROM ');
    if (text === '(') this.groups.push({ suffix: this.suffixByOpener.get(i), inFromClause: this.startsFromItem(i) });
    if (text === ')' && this.groups.length > 1) {
      const { suffix } = this.groups.pop() as Group;
      if (suffix) this.append(i, suffix);
    }
    return token.kind === 'word' && this.textAt(i - 1) !== '.' ? this.editWord(i) : i;
  }

  private editWord(i: number): number {
    const word = this.textAt(i);
    const next = this.textAt(i + 1);
    if (word === 'from' && this.textAt(i - 1) !== 'distinct') this.group.inFromClause = true;
    if (AFTER_FROM_CLAUSE.has(word)) this.group.inFromClause = false;

    if (word === 'select') this.markHints(i);
    if ((word === 'semi' || word === 'anti') && next === 'join' && !BEFORE_NAMES.has(this.textAt(i - 1))) {
      const left = this.textAt(i - 1) === 'left' ? '' : 'LEFT ';
      return this.replace(i, i + 1, `${left}JOIN ${markerName(word)} CROSS JOIN`);
    }
    if ((word === 'distribute' || word === 'sort' || word === 'cluster') && next === 'by') {
      const lead = word === 'sort' && this.group.distributed ? ',' : 'ORDER BY';
      this.group.distributed = word === 'distribute';
      this.group.inFromClause = false;
      return this.replace(i, i + 1, `${lead} ${markerName(word)}(),`);
    }
    if (word === 'try_cast' && next === '(') {
      this.suffixByOpener.set(i + 1, ')');
      return this.replace(i, i, `${markerName('try_cast')}(CAST`);
    }
    const path = this.tokens.at(i + 2);
    if (FILE_FORMATS.has(word) && next === '.' && path?.kind === 'backticked' && this.startsFromItem(i)) {
      return this.replace(i, i + 2, `read_${word}(${quoteString(unquote(path))})`);
    }
    if (word === 'lateral' && next === 'view' && this.textAt(i + 2) !== '(') {
      throw unsupported('LATERAL VIEW', { position: characterPosition(this.text, this.tokens[i].start) });
    }
    if (word === 'table' && this.textAt(i - 1) === 'into' && this.textAt(i - 2) === 'insert') this.replace(i, i, '');
    return i;
  }

  private startsFromItem(i: number): boolean {
    return this.group.inFromClause === true && ['from', 'join', ',', '('].includes(this.textAt(i - 1));
  }

  private markHints(select: number): void {
    const hints = this.hintsAfter.get(select);
    if (hints === undefined) return;
    const last = ['distinct', 'all'].includes(this.textAt(select + 1)) ? select + 1 : select;
    const target = ` ${markerName('hints')}(${quoteString(hints)})`;
    if (this.textAt(last + 1) === 'on') this.suffixByOpener.set(last + 2, `${target},`);
    else this.append(last, ['from', ')', ''].includes(this.textAt(last + 1)) ? target : `${target},`);
  }
}

/** The edits that turn Spark's query syntax into PostgreSQL's, as markers.ts lays out. */
export const queryEdits = (text: string, tokens: readonly Token[]): { edits: Edit[]; notices: string[] } =>
  new QueryEditor(text, tokens);
