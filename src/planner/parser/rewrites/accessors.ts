import type { Rewrite } from './editor.js';

/** `f(x)[0]`, `f(x)['key']` and `f(x).field`. PostgreSQL has none of them, so an index counts from 0 as in Spark. */
export const accessorsOfCall: Rewrite = (editor, i) => {
  const isCall = editor.sees(i + 1, '(') && editor.expectsOperand(i) && !editor.expectsOperand(i + 1);
  if (!isCall) return;
  const accessors: number[] = [];
  let next = editor.after(i + 1);
  while (
    (editor.sees(next, '[') && editor.after(next) > next + 2) ||
    (editor.sees(next, '.') && editor.isNameAt(next + 1))
  ) {
    accessors.push(next);
    next = editor.sees(next, '[') ? editor.after(next) : next + 2;
  }
  for (const at of accessors.toReversed()) {
    editor.prepend(i, editor.sees(at, '[') ? 'get(' : '(');
    if (editor.sees(at, '.')) editor.prepend(at, ')');
    else {
      editor.replace(at, at, ',');
      editor.replace(editor.after(at) - 1, editor.after(at) - 1, ')');
    }
  }
};
