import type { DefElem, Node } from 'libpg-query';
import type { Binding } from '../../binding.js';
import { fieldsOf, itemsOf, listOf, stringsOf } from '../../syntax.js';

/** How COPY writes or reads its rows. The `force` lists have an entry for each copied column. */
export interface CopyOptions {
  readonly format: 'text' | 'csv' | 'binary';
  readonly delimiter: string;
  readonly nullText: string;
  readonly header: boolean | 'match';
  readonly quote: string;
  readonly escape: string;
  readonly forceQuote: readonly boolean[];
  readonly forceNotNull: readonly boolean[];
  readonly forceNull: readonly boolean[];
}

/** The places, among the copied columns, of those that an option names. */
export type ColumnFinder = (names: readonly string[], option: string) => number[];

const KNOWN = 'format freeze delimiter null header quote escape force_quote force_not_null force_null encoding';
export const COPY_BOOLEANS: ReadonlyMap<string, boolean> = new Map(
  Object.entries({ true: true, on: true, 1: true, false: false, off: false, 0: false }),
);

function textOf({ arg }: DefElem): string | undefined {
  if (!arg) return undefined;
  if ('Integer' in arg) return String(arg.Integer.ival ?? 0);
  if ('Boolean' in arg) return String(arg.Boolean.boolval ?? false);
  return 'String' in arg ? (arg.String.sval ?? '') : fieldsOf(arg, 'Float')?.fval;
}

/** The options as they were written, in the old syntax or the new. */
class WrittenOptions {
  private readonly byName = new Map<string, DefElem>();

  constructor(
    nodes: readonly Node[] | undefined,
    private readonly binding: Binding,
  ) {
    for (const option of listOf(nodes, 'DefElem')) {
      const { defname: name = '', location } = option;
      if (!KNOWN.split(' ').includes(name)) throw binding.error('42601', `option "${name}" not recognized`, location);
      if (this.byName.has(name)) throw binding.error('42601', 'conflicting or redundant options', location);
      this.byName.set(name, option);
    }
  }

  get(name: string): DefElem | undefined {
    return this.byName.get(name);
  }

  text(name: string): string | undefined {
    const option = this.get(name);
    const text = option && textOf(option);
    if (option && text === undefined) throw this.binding.error('42601', `${name} requires a parameter`);
    return text;
  }

  boolean(name: string, expected = 'a Boolean value'): boolean {
    const option = this.get(name);
    if (!option?.arg) return option !== undefined;
    const value = COPY_BOOLEANS.get(textOf(option)?.toLowerCase() ?? '');
    if (value === undefined) throw this.binding.error('42601', `${name} requires ${expected}`);
    return value;
  }

  columns(name: string, count: number, find: ColumnFinder): boolean[] {
    const { arg, location } = this.get(name) ?? {};
    const isAll = arg !== undefined && 'A_Star' in arg;
    if (this.get(name) && !isAll && !fieldsOf(arg, 'List')) {
      throw this.binding.error('22023', `argument to option "${name}" must be a list of column names`, location);
    }
    const places = find(stringsOf(itemsOf(arg)), name.toUpperCase());
    return Array.from({ length: count }, (_, place) => isAll || places.includes(place));
  }
}

function formatOf(written: WrittenOptions, binding: Binding): CopyOptions['format'] {
  const format = written.text('format') ?? 'text';
  if (format === 'text' || format === 'csv' || format === 'binary') return format;
  throw binding.error('22023', `COPY format "${format}" not recognized`, written.get('format')?.location, {
    hint: 'It takes text, csv or binary. To load a file of another format, INSERT from a function such as read_parquet.',
  });
}

function checkOptions(options: CopyOptions, written: WrittenOptions, isFrom: boolean, binding: Binding): void {
  const { format, delimiter, nullText, header, quote, escape } = options;
  const isCsv = format === 'csv';
  const isOneByte = (text: string): boolean => Buffer.byteLength(text) === 1;
  const has = (name: string): boolean => written.get(name) !== undefined;
  const problems: [isPresent: boolean, code: string, message: string][] = [
    [format === 'binary' && has('delimiter'), '42601', 'cannot specify DELIMITER in BINARY mode'],
    [format === 'binary' && has('null'), '42601', 'cannot specify NULL in BINARY mode'],
    [!isOneByte(delimiter), '0A000', 'COPY delimiter must be a single one-byte character'],
    [/[\r\n]/.test(delimiter), '22023', 'COPY delimiter cannot be newline or carriage return'],
    [/[\r\n]/.test(nullText), '22023', 'COPY null representation cannot use newline or carriage return'],
    [!isCsv && /[\\.a-z0-9]/.test(delimiter), '22023', `COPY delimiter cannot be "${delimiter}"`],
    [format === 'binary' && header !== false, '0A000', 'cannot specify HEADER in BINARY mode'],
    [!isFrom && header === 'match', '0A000', 'cannot use "match" with HEADER in COPY TO'],
    [!isCsv && has('quote'), '0A000', 'COPY quote available only in CSV mode'],
    [!isOneByte(quote), '0A000', 'COPY quote must be a single one-byte character'],
    [isCsv && delimiter === quote, '22023', 'COPY delimiter and quote must be different'],
    [!isCsv && has('escape'), '0A000', 'COPY escape available only in CSV mode'],
    [!isOneByte(escape), '0A000', 'COPY escape must be a single one-byte character'],
    [!isCsv && has('force_quote'), '0A000', 'COPY force quote available only in CSV mode'],
    [isFrom && has('force_quote'), '0A000', 'COPY force quote only available using COPY TO'],
    [!isCsv && has('force_not_null'), '0A000', 'COPY force not null available only in CSV mode'],
    [!isFrom && has('force_not_null'), '0A000', 'COPY force not null only available using COPY FROM'],
    [!isCsv && has('force_null'), '0A000', 'COPY force null available only in CSV mode'],
    [!isFrom && has('force_null'), '0A000', 'COPY force null only available using COPY FROM'],
    [nullText.includes(delimiter), '0A000', 'COPY delimiter must not appear in the NULL specification'],
    [isCsv && nullText.includes(quote), '0A000', 'CSV quote character must not appear in the NULL specification'],
  ];
  const problem = problems.find(([isPresent]) => isPresent);
  if (problem) throw binding.error(problem[1], problem[2]);
  const encoding = written.text('encoding') ?? 'UTF8';
  if (!/^(utf[-_]?8|unicode|sql[-_]?ascii)$/i.test(encoding)) {
    throw binding.refusal(`COPY in the encoding "${encoding}"`, written.get('encoding')?.location, 'Use UTF8.');
  }
  // FREEZE spares PostgreSQL a later vacuum, which these tables never need.
  written.boolean('freeze');
}

export function bindCopyOptions(
  nodes: readonly Node[] | undefined,
  copied: { readonly isFrom: boolean; readonly count: number; readonly find: ColumnFinder },
  binding: Binding,
): CopyOptions {
  const written = new WrittenOptions(nodes, binding);
  const format = formatOf(written, binding);
  const quote = written.text('quote') ?? '"';
  const header = written.get('header');
  const matchesHeader = header !== undefined && textOf(header)?.toLowerCase() === 'match';
  const columns = (name: string): boolean[] => written.columns(name, copied.count, copied.find);
  const options: CopyOptions = {
    format,
    delimiter: written.text('delimiter') ?? (format === 'csv' ? ',' : '\t'),
    nullText: written.text('null') ?? (format === 'csv' ? '' : '\\N'),
    header: matchesHeader ? 'match' : written.boolean('header', 'a Boolean value or "match"'),
    quote,
    escape: written.text('escape') ?? quote,
    forceQuote: columns('force_quote'),
    forceNotNull: columns('force_not_null'),
    forceNull: columns('force_null'),
  };
  checkOptions(options, written, copied.isFrom, binding);
  return options;
}
