import { NESTED_TYPES, quoteString } from '../lexer.js';
import { markerName } from '../markers.js';
import type { Editor } from './editor.js';

const BEFORE_COLUMNS = ['(', ',', 'add', 'column', 'columns', 'exists'];

/** After a cast, or where CREATE TABLE or ALTER TABLE gives a column's type. */
function expectsType(editor: Editor, i: number): boolean {
  if (editor.sees(i - 1, 'as') || editor.sees(i - 1, '::')) return true;
  if (editor.sees(0, 'alter')) return editor.sees(i - 1, 'type') || BEFORE_COLUMNS.includes(editor.textAt(i - 2));
  const isColumnName = editor.isNameAt(i - 1) && !editor.expectsOperand(i) && ['(', ','].includes(editor.textAt(i - 2));
  return isColumnName && editor.sees(0, 'create');
}

/** The token that closes the angle bracket at `open`, or the length of the statement. */
function closingAngle(editor: Editor, open: number): number {
  let depth = 0;
  for (let i = open; i < editor.tokens.length; i++) {
    const text = editor.textAt(i);
    if (text === '<') depth++;
    else if (/^>+$/.test(text)) depth -= text.length;
    else if (/^<>+$/.test(text)) depth -= text.length - 2;
    if (depth <= 0) return i;
  }
  return editor.tokens.length;
}

/** `ARRAY<...>`, `STRUCT<...>` and `MAP<...>`. */
export function markNestedTypes(editor: Editor): void {
  for (let i = 0; i < editor.tokens.length; i++) {
    if (!NESTED_TYPES.has(editor.textAt(i)) || !/^<>?$/.test(editor.textAt(i + 1)) || !expectsType(editor, i)) continue;
    const last = closingAngle(editor, i + 1);
    if (last in editor.tokens)
      editor.replace(i, last, `${markerName('type')}(${quoteString(editor.written(i, last))})`);
    i = last;
  }
}
