import type { SqlError } from '../../catalog/errors.js';
import type { Statement } from './statements.js';

const EXCERPT_CHARACTERS = 60;

/** The columns that text takes up. */
export type Width = (text: string) => number;

/** The line that an error's position lies in, with a caret under the place. */
function pointAt({ sql, line }: Statement, position: number, width: Width): string {
  const characters = [...sql];
  const linesBefore = characters
    .slice(0, position - 1)
    .join('')
    .split('\n');
  const before = [...linesBefore[linesBefore.length - 1]].slice(-EXCERPT_CHARACTERS).join('');
  const [after] = characters
    .slice(position - 1, position + EXCERPT_CHARACTERS)
    .join('')
    .split(/\r?\n/);
  const lead = `LINE ${line + linesBefore.length - 1}: ${before}`;
  return `${lead}${after}\n${lead.replace(/[^\t]+/g, (text) => ' '.repeat(width(text)))}^`;
}

export function describeError({ code, message, details }: SqlError, statement: Statement, width: Width): string {
  const { position, detail, hint, context } = details;
  return [
    `ERROR ${code}: ${message}`,
    position && pointAt(statement, position, width),
    detail && `DETAIL: ${detail}`,
    hint && `HINT: ${hint}`,
    context && `CONTEXT: ${context}`,
  ]
    .filter(Boolean)
    .join('\n');
}
