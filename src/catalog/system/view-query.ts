import { splitStored, storedAs } from '../dialect.js';
import { redactedSql } from '../secrets.js';
import type { View } from '../state.js';
import { quotingFor, viewText } from '../views/text.js';
import type { CatalogImage } from './image.js';

/** What the view's query calls its columns. Not known for a view from format 1. */
export const queryNamesOf = ({ bindings }: View): readonly string[] | undefined =>
  (bindings as { queryNames?: string[] }).queryNames;

/**
 * A statement that gives the view's rows under the view's column names, since tools make the view again from this alone.
 * It ends with a semicolon, which some of them cut off without looking.
 */
export function viewQuery(view: View, image: CatalogImage): string {
  const written = redactedSql(viewText(view, image));
  const text = written.includes('--', written.lastIndexOf('\n')) ? `${written}\n` : written;
  const names = view.columns.map(({ name }) => name);
  if ((queryNamesOf(view) ?? names).every((name, place) => name === names[place])) return `${text};`;
  const [{ dialect, sql }, quote] = [splitStored(text), quotingFor(text)];
  return storedAs(dialect, `SELECT * FROM (${sql}) AS ${quote(view.name)}(${names.map(quote).join(', ')});`);
}
