import type { FuncCall, Node } from 'libpg-query';
import type { Binding } from '../binding.js';
import { fieldsOf } from '../syntax.js';

/** The functions that are commonly called with names, and the names of their parameters. */
const PARAMETER_NAMES = new Map(
  Object.entries({
    make_interval: 'years months weeks days hours mins secs',
    make_date: 'year month day',
    make_time: 'hour min sec',
    make_timestamp: 'year month mday hour min sec',
    make_timestamptz: 'year month mday hour min sec timezone',
    jsonb_set: 'jsonb_in path replacement create_if_missing',
    jsonb_insert: 'jsonb_in path replacement insert_after',
  }),
);

const ZERO: Node = { A_Const: { ival: {} } };

/** Puts named arguments in their places. */
export function positionalArguments({ args = [], location }: FuncCall, name: string, binding: Binding): Node[] {
  const firstNamed = args.findIndex((arg) => 'NamedArgExpr' in arg);
  if (firstNamed < 0) return args;
  const names = PARAMETER_NAMES.get(name)?.split(' ');
  if (!names) throw binding.refusal(`a named argument of ${name}`, args[firstNamed]);

  const placed: (Node | undefined)[] = args.slice(0, firstNamed);
  for (const arg of args.slice(firstNamed)) {
    const named = fieldsOf(arg, 'NamedArgExpr');
    if (!named) throw binding.error('42601', 'positional argument cannot follow named argument', arg);
    const place = names.indexOf(named.name ?? '');
    if (place < 0) throw binding.error('42883', `function ${name} has no parameter "${named.name}"`, arg);
    if (placed[place]) throw binding.error('42601', `argument name "${named.name}" used more than once`, arg);
    placed[place] = named.arg;
  }
  return Array.from(placed, (arg, place) => {
    if (arg ?? name === 'make_interval') return arg ?? ZERO;
    throw binding.error('42883', `function ${name} needs the argument "${names[place]}"`, location);
  });
}
