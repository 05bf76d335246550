import { quoteName } from '../../../catalog/identifiers.js';
import { nameOf, quoteString } from '../lexer.js';
import { markerName } from '../markers.js';
import type { Editor, Rewrite, Rewrites, Span } from './editor.js';

/** These tell `EXISTS (query)`, whose commas divide no arguments. */
const QUERY_WORDS = ['select', 'values', 'order', 'with'];

function parametersAt(editor: Editor, first: number): number[] {
  const items = editor.sees(first, '(') ? editor.items(first) : [{ first, last: first }];
  const areNames = items.every((item) => item.first === item.last && editor.isNameAt(item.first));
  return areNames ? items.map((item) => item.first) : [];
}

function markLambda(editor: Editor, { first, last }: Span): void {
  const arrow = editor.after(first);
  const signs = /^->([-+]*)$/.exec(editor.textAt(arrow))?.[1];
  if (signs === undefined || arrow >= last) return;
  const names = parametersAt(editor, first).map((i) => nameOf(editor.tokens[i]));
  if (names.length === 0) return;
  editor.replace(first, arrow, `${markerName('lambda')}(${names.map(quoteString).join(', ')}, ${signs}`);
  editor.append(last, ')');
  // Comparators are commonly written over `left` and `right`, which PostgreSQL reserves.
  for (const name of names.filter((each) => each === 'left' || each === 'right')) {
    for (let i = arrow + 1; i <= last; i++) {
      if (editor.sees(i, name) && !editor.sees(i + 1, '(')) editor.replace(i, i, quoteName(name));
    }
  }
}

/** Elsewhere, and in the arguments before `position`, `->` is JSON's operator. */
const lambdasFrom =
  (position: number): Rewrite =>
  (editor, i) => {
    const args = editor.items(i + 1);
    if (args.length <= position || QUERY_WORDS.some((word) => editor.holds(i + 1, word))) return;
    if (editor.sees(i, 'exists')) editor.replace(i, i, quoteName('exists'));
    for (const argument of args.slice(position)) markLambda(editor, argument);
  };

export const LAMBDAS: Rewrites = {
  'transform filter exists forall array_sort map_filter transform_keys transform_values': lambdasFrom(1),
  'aggregate reduce zip_with map_zip_with': lambdasFrom(2),
};
