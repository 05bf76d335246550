import { clamp, formatCount } from '../format.js';
import type { Result, Row } from './rows.js';

export interface Cell {
  readonly row: number;
  readonly column: number;
}

const CHARACTER_WIDTH = 7.3;
const PADDING = 24;

/** Characters of East Asian scripts, and emoji, take two places. */
const placesOf = (text: string): number => text.slice(0, 400).replace(/[\u1100-\ud7ff\uf900-\uffff]/g, '..').length;

/** The row numbers' width, and then each column's, to fit the rows that came first. */
export function columnWidths({ columns, rowCount }: Result, rows: readonly Row[]): number[] {
  const most = columns.length === 1 ? 400 : 48;
  const places = columns.map(({ name, type }, index) => {
    const texts = [name, type.slice(0, 16), ...rows.map((row) => row[index] ?? 'NULL')];
    return clamp(Math.max(...texts.map(placesOf)) + 1, 6, most);
  });
  return [formatCount(rowCount).length, ...places].map((count) => Math.ceil(count * CHARACTER_WIDTH) + PADDING);
}

/** Where a key takes the chosen cell, if it is one that moves it. */
export function movedCell(
  from: Cell | undefined,
  { key, ctrlKey, metaKey }: KeyboardEvent,
  { columns, rowCount }: Result,
  pageRows: number,
): Cell | undefined {
  const toEdge = (distance: number) => (ctrlKey || metaKey ? [distance, 0] : [0, distance]);
  const moves: Partial<Record<string, number[]>> = {
    ArrowUp: [-1, 0],
    ArrowDown: [1, 0],
    ArrowLeft: [0, -1],
    ArrowRight: [0, 1],
    PageUp: [-pageRows, 0],
    PageDown: [pageRows, 0],
    Home: toEdge(-Infinity),
    End: toEdge(Infinity),
  };
  const move = moves[key];
  if (!move || rowCount === 0) return undefined;
  if (!from) return { row: 0, column: 0 };
  return {
    row: clamp(from.row + move[0], 0, rowCount - 1),
    column: clamp(from.column + move[1], 0, columns.length - 1),
  };
}
