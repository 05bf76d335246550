// The backslash commands.
import { isName, tokenize } from '../../../planner/parser/lexer.js';
import type { ShellDisplay } from './display.js';

/** What the shell is left to do. */
export type Outcome = { readonly kind: 'quit' } | { readonly kind: 'say' | 'run'; readonly text: string };

const HELP = `\
  \\d                list tables and views
  \\d NAME           describe one
  \\timing [on|off]  show how long each statement took
  \\x [on|off]       show each row as a record, a value to a line
  \\?                this help
  \\q                leave; so do Ctrl-D, quit and exit

A semicolon ends a statement. Tab completes, Up recalls, and Ctrl-C cancels a statement or drops what is typed.`;

const LIST_TABLES = `SELECT n.nspname AS schema, c.relname AS name, CASE c.relkind WHEN 'v' THEN 'view' ELSE 'table' END AS kind
FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
WHERE n.nspname NOT IN ('pg_catalog', 'information_schema', 'system') ORDER BY 1, 2`;

const say = (text: string): Outcome => ({ kind: 'say', text });

function describe(name: string): Outcome {
  if (!name) return { kind: 'run', text: LIST_TABLES };
  const tokens = tokenize(name);
  const isDotted = tokens.length % 2 === 1 && tokens.every((token, i) => (i % 2 ? token.text === '.' : isName(token)));
  return isDotted
    ? { kind: 'run', text: `DESCRIBE ${name}` }
    : say(`\\d takes the name of one table or view, not ${name}`);
}

const toggle =
  (option: 'isTimed' | 'isExpanded', title: string) =>
  (argument: string, display: ShellDisplay): Outcome => {
    if (!/^(on|off|)$/i.test(argument)) return say(`${title} can be on or off, not ${argument}`);
    display[option] = argument ? argument.toLowerCase() === 'on' : !display[option];
    return say(`${title} is ${display[option] ? 'on' : 'off'}.`);
  };

export const COMMANDS = new Map<string, (argument: string, display: ShellDisplay) => Outcome>([
  ['\\?', () => say(HELP)],
  ['\\d', describe],
  ['\\q', () => ({ kind: 'quit' })],
  ['\\timing', toggle('isTimed', 'Timing')],
  ['\\x', toggle('isExpanded', 'Expanded display')],
]);

export function runCommand(line: string, display: ShellDisplay): Outcome {
  const text = line.trim().replace(/;$/, '');
  const [name] = text.split(/\s/, 1);
  return (
    COMMANDS.get(name)?.(text.slice(name.length).trim(), display) ?? say(`${name} is not a command; \\? lists them.`)
  );
}
