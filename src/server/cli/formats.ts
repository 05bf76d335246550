// The output formats of `bulti sql`. Each turns a result into text piece by piece, so none holds a large one whole.
import type { TypeKind } from '../../catalog/types/type.js';
import { jsonEncoder } from '../encoding/json-value.js';
import type { TextRow } from '../encoding/text-rows.js';
import type { ResultColumn } from './clients/client.js';

export interface ResultFormat {
  rows(rows: readonly TextRow[]): string;
  end(): string;
}

/** A table's columns are sized by this many rows; a later, wider value pushes its own line out. */
const SIZING_ROWS = 1000;
const NUMBER_KINDS: readonly TypeKind[] = ['int2', 'int4', 'int8', 'float4', 'float8', 'numeric'];
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\u{20000}-\u{3fffd}]|\p{Emoji_Presentation}/gu;

function displayWidth(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : [...text.replace(/[\p{Mn}\p{Cf}]/gu, '').replace(WIDE, '  ')].length;
}

/** Control characters would break the table's lines, or drive the terminal. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) =>
    character === '\n' ? '\\n' : `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );

export const rowCountLine = (count: number): string => `(${count} ${count === 1 ? 'row' : 'rows'})\n`;

function table(columns: readonly ResultColumn[], widthOf = displayWidth): ResultFormat {
  const header = columns.map(({ name }) => printable(name));
  let held: string[][] = [];
  let widths: number[] | undefined;
  let count = 0;

  function line(cells: readonly string[], sized: readonly number[]): string {
    const padded = cells.map((cell, index) => {
      const padding = ' '.repeat(Math.max(0, sized[index] - widthOf(cell)));
      if (NUMBER_KINDS.includes(columns[index].type.kind)) return padding + cell;
      return index === cells.length - 1 ? cell : cell + padding;
    });
    return ` ${padded.join(' | ')}\n`;
  }

  function release(): string {
    const isFirst = !widths;
    const sized = (widths ??= header.map((name, index) =>
      held.reduce((width, cells) => Math.max(width, widthOf(cells[index])), widthOf(name)),
    ));
    const top = isFirst ? `${line(header, sized)}${sized.map((width) => '-'.repeat(width + 2)).join('+')}\n` : '';
    const body = held.map((cells) => line(cells, sized)).join('');
    held = [];
    return top + body;
  }

  return {
    rows(rows) {
      count += rows.length;
      for (const row of rows) held.push(row.map((value) => printable(value ?? 'NULL')));
      return count < SIZING_ROWS ? '' : release();
    },
    end: () => release() + rowCountLine(count),
  };
}

/** As PostgreSQL's COPY writes it: NULL is nothing, and the empty string is `""`. */
function csv(columns: readonly ResultColumn[]): ResultFormat {
  const field = (value: string | null) =>
    value === null ? '' : /^$|[",\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
  const line = (row: TextRow) => `${row.map(field).join(',')}\n`;
  let header = line(columns.map(({ name }) => name));
  return {
    rows(rows) {
      const text = header + rows.map(line).join('');
      header = '';
      return text;
    },
    end: () => header,
  };
}

/** A reader of JSON keeps only one of two equal keys, so a repeated name gets a number. */
function distinctKeys(names: readonly string[]): string[] {
  const taken = new Set(names);
  return names.map((name, index) => {
    if (names.indexOf(name) === index) return name;
    let suffix = 2;
    while (taken.has(`${name}_${suffix}`)) suffix++;
    taken.add(`${name}_${suffix}`);
    return `${name}_${suffix}`;
  });
}

function json(columns: readonly ResultColumn[]): ResultFormat {
  const keys = distinctKeys(columns.map(({ name }) => name)).map((key) => JSON.stringify(key));
  const encoders = columns.map(({ type }) => jsonEncoder(type));
  const member = (value: string | null, index: number) =>
    `${keys[index]}:${value === null ? 'null' : encoders[index](value)}`;
  let count = 0;
  return {
    rows: (rows) => rows.map((row) => `${count++ ? ',' : '['}\n{${row.map(member).join(',')}}`).join(''),
    end: () => (count ? '\n]\n' : '[]\n'),
  };
}

export const FORMATS = { table, csv, json };
export type FormatName = keyof typeof FORMATS;
