// Reads the options of a text format. Names are spelled as the manual spells them, and match in any case.
import { type SqlError, unsupported } from '../../../catalog/errors.js';
import { parseBytes } from '../../../catalog/settings/kinds.js';
import type { FormatOptions } from '../../../catalog/tables/table.js';
import { booleanOption, invalidOption, refuseOtherOptions } from '../options.js';
import { encodingNamed, UTF8 } from './encodings.js';
import type { DatePatterns } from './patterns.js';

const OTHER_CODECS = ['zstd', 'zstandard', 'bzip2', 'lz4', 'snappy', 'deflate', 'xz'];
const LINE_BREAKS = ['\n', '\r\n', '\r'];
const CONTROLS: Readonly<Record<string, string>> = { t: '\t', n: '\n', r: '\r', '\\': '\\' };

/** Remembers what was asked for, so that `refuseOthers` knows every name that means something. */
export class OptionReader {
  private readonly known: string[] = [];
  private readonly given = new Map<string, string | undefined>();

  constructor(
    private readonly options: FormatOptions,
    private readonly label: string,
  ) {}

  text(name: string, ...aliases: string[]): string | undefined {
    this.known.push(name, ...aliases);
    const values = [name, ...aliases].flatMap((each) => this.options[each.toLowerCase()] ?? []);
    this.given.set(name, values[0]);
    if (new Set(values).size > 1) throw this.invalid(name, `the same value as ${aliases.join(' and ')}`);
    return values[0];
  }

  /** Takes `\t` and `\u0001` for the characters that they name, as Spark does. */
  characters(name: string, ...aliases: string[]): string | undefined {
    return this.text(name, ...aliases)?.replace(/\\([tnr\\])|\\u([\da-f]{4})/g, (_, letter: string, code: string) =>
      letter ? CONTROLS[letter] : String.fromCharCode(parseInt(code, 16)),
    );
  }

  flag(name: string): boolean | undefined {
    this.known.push(name);
    return booleanOption(this.options, name);
  }

  choice<const Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.text(name)?.toLowerCase();
    const choice = choices.find((each) => each.toLowerCase() === value);
    if (value === undefined || choice !== undefined) return choice;
    throw this.invalid(name, `one of ${choices.map((each) => `'${each}'`).join(', ')}`);
  }

  number(
    name: string,
    expected: string,
    isValid: (value: number) => boolean,
    parse: (text: string) => number | undefined = Number,
  ): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = text.trim() ? parse(text) : undefined;
    if (value !== undefined && isValid(value)) return value;
    throw this.invalid(name, expected);
  }

  invalid(name: string, expected: string): SqlError {
    return invalidOption(name, this.given.get(name) ?? '', expected);
  }

  refuseOthers(): void {
    refuseOtherOptions(this.options, [...new Set(this.known)].sort(), this.label);
  }
}

export interface OutputOptions {
  readonly isGzip: boolean;
  readonly encoding: string;
  readonly lineBreak: string;
}

function encodingOf(reader: OptionReader): string | undefined {
  const name = reader.text('encoding', 'charset');
  return name === undefined ? undefined : encodingNamed(name);
}

export function outputOptions(reader: OptionReader): OutputOptions {
  const codec = reader.text('compression')?.toLowerCase();
  if (codec && OTHER_CODECS.includes(codec)) throw unsupported(`compression "${codec}" for text files`);
  const lineBreak = reader.characters('lineSep') ?? '\n';
  if (!LINE_BREAKS.includes(lineBreak)) throw unsupported('a lineSep other than \\n, \\r\\n or \\r');
  const isGzip = reader.choice('compression', ['gzip', 'none', 'uncompressed']) === 'gzip';
  return { isGzip, encoding: encodingOf(reader) ?? UTF8, lineBreak };
}

interface InputOptions {
  readonly encoding?: string;
  readonly splitSize?: number;
}

/** `compression` and `lineSep` are only checked, since a file shows both by itself. */
export function inputOptions(reader: OptionReader): InputOptions {
  outputOptions(reader);
  const splitSize = reader.number('splitSize', 'a size such as 16MB', (bytes) => bytes >= 1, parseBytes);
  return { encoding: encodingOf(reader), splitSize };
}

type Mode = 'FAILFAST' | 'PERMISSIVE' | 'DROPMALFORMED';

export interface Leniency {
  readonly mode: Mode;
  readonly corruptColumn?: string;
}

/** For the formats whose rows have several columns. */
export function rowOptions(reader: OptionReader, patterns: DatePatterns) {
  const mode: Mode = reader.choice('mode', ['FAILFAST', 'PERMISSIVE', 'DROPMALFORMED']) ?? 'FAILFAST';
  return {
    ...inputOptions(reader),
    mode,
    corruptColumn: reader.text('columnNameOfCorruptRecord'),
    samplingRatio: reader.number(
      'samplingRatio',
      'a number above 0, and at most 1',
      (share) => share > 0 && share <= 1,
    ),
    dateOrder: reader.choice('dateOrder', ['DMY', 'MDY']) ?? patterns.order,
  };
}

/** The column that takes the text of a malformed row. */
export const isCorruptColumn = (name: string, { mode, corruptColumn = '_corrupt_record' }: Leniency): boolean =>
  mode === 'PERMISSIVE' && name === corruptColumn;

export const MODE_HINT = `The option mode, as 'DROPMALFORMED' or 'PERMISSIVE', lets bad rows pass and counts them.`;
