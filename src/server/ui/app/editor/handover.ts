// SQL on its way from another page to the editor. It never travels in an address, where a stranger's link could put it.
import { links } from '../router.js';

let waiting: string | undefined;

export function openInEditor(sql: string): void {
  waiting = sql;
  location.assign(links.editor);
}

export function takeHandedSql(): string | undefined {
  const sql = waiting;
  waiting = undefined;
  return sql;
}
