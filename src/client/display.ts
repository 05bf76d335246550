import { type Field, textOf, type Value } from './values.js';

function cellOf(value: Value, width: number): string {
  const text = (value === null ? 'NULL' : textOf(value)).replace(/\p{Cc}/gu, (char) =>
    JSON.stringify(char).slice(1, -1),
  );
  const characters = [...text];
  return characters.length > width ? `${characters.slice(0, Math.max(0, width - 3)).join('')}...` : text;
}

/** In the manner of Spark's `show`. */
export function tableText(columns: readonly Field[], rows: readonly Value[][], cellWidth: number): string {
  const lines = [
    columns.map(({ name }) => cellOf(name, Infinity)),
    ...rows.map((row) => row.map((value) => cellOf(value, cellWidth))),
  ];
  const widths = columns.map((_, i) => lines.reduce((widest, line) => Math.max(widest, line[i].length), 0));
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+`;
  const [header, ...body] = lines.map((line) => `|${line.map((cell, i) => cell.padStart(widths[i])).join('|')}|`);
  return [rule, header, rule, ...body, rule].join('\n');
}

export const schemaText = (columns: readonly Field[]): string =>
  ['root', ...columns.map(({ name, type }) => ` |-- ${name}: ${type}`)].join('\n');
