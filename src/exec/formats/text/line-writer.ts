import type { SqlType } from '../../../catalog/types/type.js';
import type { Present } from '../../../catalog/types/value.js';
import { readVector, type Views } from '../../memory/values.js';
import type { FileWriter } from '../format.js';
import type { OutputOptions } from './options.js';
import { TextOutput } from './text-output.js';

export interface LineColumn {
  readonly type: SqlType;
  format(value: Present): string;
  readonly nullText: string;
}

export interface LineLayout extends OutputOptions {
  readonly columns: readonly LineColumn[];
  readonly delimiter: string;
  readonly header?: string;
}

/** Writes a line for each row: its columns' texts, with a delimiter between them. */
export function lineWriter(memory: Views, path: string, layout: LineLayout): FileWriter {
  const output = new TextOutput(path, layout);
  let written = 0;
  if (layout.header !== undefined) output.writeLine(layout.header);
  return {
    append({ rows, vectors }) {
      const texts = layout.columns.map((column, i) =>
        readVector(memory, vectors[i], column.type, rows).map((value) =>
          value === null ? column.nullText : column.format(value),
        ),
      );
      for (let row = 0; row < rows; row++) output.writeLine(texts.map((cells) => cells[row]).join(layout.delimiter));
      written += rows;
    },
    finish() {
      output.finish();
      return { rows: written };
    },
    abort: () => output.abort(),
  };
}
