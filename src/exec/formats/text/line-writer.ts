import { widthOf } from '../../../catalog/types/storage.js';
import { isInteger, type SqlType, TEXT } from '../../../catalog/types/type.js';
import type { Present } from '../../../catalog/types/value.js';
import type { Batch, Vector } from '../../memory/batch.js';
import { TextHeap } from '../../memory/text-heap.js';
import { readVector, writeVector } from '../../memory/values.js';
import type { Scope } from '../../memory/workspace.js';
import type { FileWriter } from '../format.js';
import { storeText, textKernels } from './kernels.js';
import type { OutputOptions } from './options.js';
import { TextOutput } from './text-output.js';

// As kernels/csv/printing.ts has them.
const CELL_BYTES = 24;
const QUOTE_ANYWHERE = 1;
const QUOTE_AT_EDGE = 2;
const LINES_BYTES = 2 ** 18;

export interface LineColumn {
  readonly name: string;
  readonly type: SqlType;
  format(value: Present): string;
  /** `format` prints as PostgreSQL does, but for the decimal mark, so a kernel may do it instead. */
  readonly isUsual: boolean;
  readonly isAlwaysQuoted?: boolean;
}

interface LineLayout extends OutputOptions {
  readonly columns: readonly LineColumn[];
  readonly hasHeader: boolean;
  readonly quotesHeader?: boolean;
  readonly delimiter: string;
  readonly nullText: string;
  readonly decimalMark?: string;
  /** With no quote, escapes stand bare. */
  readonly quote?: string;
  readonly escape?: string;
  /** What is written behind `escape` for an ASCII character. */
  readonly escapes: Readonly<Record<string, string>>;
}

function storeStyle({ arena, memory }: Scope, { quote, escape, escapes, ...layout }: LineLayout): number {
  const [needs, replacements] = [arena.allocateZeroed(256), arena.allocateZeroed(256)];
  const mark = (characters: string, need: number): void =>
    Buffer.from(characters).forEach((byte) => (memory.bytes[needs + byte] |= need));
  // Readers trim spaces, and take a last Ctrl-Z for the end of the file.
  mark(' \t\x1a', QUOTE_AT_EDGE);
  mark(quote ? `${quote}${layout.delimiter}\r\n` : Object.keys(escapes).join(''), QUOTE_ANYWHERE);
  for (const [plain, escaped] of Object.entries(escapes))
    memory.bytes[replacements + plain.charCodeAt(0)] = escaped.charCodeAt(0);
  const texts = [layout.delimiter, layout.nullText, layout.lineBreak].flatMap((text) => storeText(arena, text));
  const style = arena.allocate(40);
  memory.i32.set([quote?.charCodeAt(0) ?? 0, escape?.charCodeAt(0) ?? 0, needs, replacements, ...texts], style >> 2);
  return style;
}

/** Writes a line for each row. It holds no memory between batches, since a task may have thousands of files open. */
export class LineWriter implements FileWriter {
  private readonly output: TextOutput;
  private rows = 0;
  private owesHeader: boolean;

  constructor(
    private readonly scope: Scope,
    path: string,
    private readonly layout: LineLayout,
  ) {
    this.output = new TextOutput(path, layout);
    this.owesHeader = layout.hasHeader;
  }

  append({ rows, vectors }: Batch): void {
    const { columns, quotesHeader } = this.layout;
    const scope = this.scope.child();
    const { allocate } = new TextHeap(scope);
    const textsOf = (texts: (string | null)[]): Vector =>
      writeVector(scope.memory, texts, { type: TEXT, nullable: true }, allocate);
    if (this.owesHeader)
      this.join(
        scope,
        columns.map(({ name }) => textsOf([name])),
        1,
        () => quotesHeader,
      );
    this.owesHeader = false;
    const texts = vectors.map(
      (vector, i) =>
        this.printFast(scope, columns[i], vector, rows) ??
        textsOf(
          readVector(scope.memory, vector, columns[i].type, rows).map((value) =>
            value === null ? null : columns[i].format(value),
          ),
        ),
    );
    this.join(scope, texts, rows, (i) => columns[i].isAlwaysQuoted);
    this.rows += rows;
    scope.arena.release();
  }

  finish(): { rows: number } {
    if (this.owesHeader) this.append({ rows: 0, vectors: [] });
    this.output.finish();
    return { rows: this.rows };
  }

  abort(): void {
    this.output.abort();
  }

  private printFast(
    { arena, memory }: Scope,
    { type, isUsual }: LineColumn,
    vector: Vector,
    rows: number,
  ): Vector | undefined {
    if (!isUsual) return undefined;
    if (type.kind === 'text' || type.kind === 'varchar') return vector;
    const isNumber = isInteger(type) || (type.kind === 'numeric' && widthOf(type) === 8 && !type.flexible);
    if (!isNumber && type.kind !== 'date') return undefined;
    const kernels = textKernels(memory);
    const [room, slices] = [arena.allocate(CELL_BYTES * rows), arena.allocate(8 * rows)];
    const [scale, mark] = [type.kind === 'numeric' ? type.scale : 0, (this.layout.decimalMark ?? '.').charCodeAt(0)];
    if (isNumber) kernels.printNumbers(vector.data, widthOf(type), rows, scale, mark, room, slices);
    else if (!kernels.printDates(vector.data, rows, room, slices)) return undefined;
    return { data: slices, validity: vector.validity };
  }

  private join(
    scope: Scope,
    texts: readonly Vector[],
    rows: number,
    isAlwaysQuoted: (column: number) => boolean | undefined,
  ): void {
    const { arena, memory } = scope;
    const [style, columns, written] = [
      storeStyle(scope, this.layout),
      arena.allocate(12 * texts.length),
      arena.allocate(4),
    ];
    memory.i32.set(
      texts.flatMap(({ data, validity }, i) => [data, validity, isAlwaysQuoted(i) ? 1 : 0]),
      columns >> 2,
    );
    let bytes = LINES_BYTES;
    let lines = arena.allocate(bytes);
    for (let row = 0; row < rows;) {
      const next = textKernels(memory).joinRows(columns, texts.length, row, rows, style, lines, lines + bytes, written);
      if (next === row) lines = arena.resize(lines, 0, (bytes *= 2));
      else this.output.write(memory.bytes.subarray(lines, memory.i32[written >> 2]));
      row = next;
    }
  }
}
