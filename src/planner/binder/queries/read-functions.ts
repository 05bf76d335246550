// `read_csv('path', header => true)` and its like, one for each format.
import { createHash } from 'node:crypto';
import type { FuncCall, Node } from 'libpg-query';
import { isSecretName } from '../../../catalog/secrets.js';
import type { ColumnDefinition } from '../../../catalog/tables/table.js';
import { typeFromText } from '../../../catalog/types/names.js';
import { textFormatter } from '../../../catalog/types/text.js';
import { isNested, isText, TIMESTAMPTZ } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import type { Expr } from '../../logical/expr.js';
import type { LogicalPlan } from '../../logical/plan.js';
import type { Binding } from '../binding.js';
import { functionNameOf } from '../expressions/calls.js';
import { castExplicitly } from '../expressions/casts.js';
import { isConstant, orText, typeNameOf, valueOf } from '../expressions/coerce.js';
import { bindExpr } from '../expressions/expression.js';
import type { Scope } from '../scope.js';
import { fieldsOf, stringsOf } from '../syntax.js';
import { scanOf } from './relations.js';
import { bindCallArguments } from './set-returning.js';
import { pinColumns } from './views.js';
import { refuseRounding } from '../../../catalog/types/time/time-precision.js';
import { noteAmbiguousText } from '../ambiguous-text.js';

const PREFIX = 'read_';

export const isReadFunction = (name: string): boolean => name.startsWith(PREFIX);

/** An argument written `name => value` or `name = value`. */
function optionIn(arg: Node): { name: string; value: Node } | undefined {
  const named = fieldsOf(arg, 'NamedArgExpr');
  if (named) return { name: named.name ?? '', value: named.arg as Node };
  const { kind, name, lexpr, rexpr } = fieldsOf(arg, 'A_Expr') ?? {};
  const left = fieldsOf(lexpr, 'ColumnRef');
  if (kind !== 'AEXPR_OP' || stringsOf(name).join() !== '=' || !left) return undefined;
  return { name: stringsOf(left.fields).join('.'), value: rexpr as Node };
}

function constantOf(given: Expr, call: FuncCall, binding: Binding): Value {
  if (isConstant(given)) return valueOf(binding, given);
  throw binding.refusal(`an argument of ${functionNameOf(call)} that is not constant`, given);
}

function bindOptions(call: FuncCall, scope: Scope): Record<string, string> {
  const { binding } = scope;
  const options = new Map<string, string>();
  for (const arg of call.args ?? []) {
    const option = optionIn(arg);
    if (!option) continue;
    const name = option.name.toLowerCase();
    if (options.has(name)) throw binding.error('42601', `option "${name}" is given more than once`, arg);
    const given = orText(binding, bindExpr(option.value, scope));
    // Only here is the session's time zone known.
    const expr = name === 'timestampasof' ? castExplicitly(binding, given, TIMESTAMPTZ, 'explicit', arg) : given;
    const value = constantOf(expr, call, binding);
    if (value === null) throw binding.refusal(`a value of option "${name}" that is NULL or a parameter`, arg);
    if (isNested(expr.type))
      throw binding.error('42804', `option "${name}" takes one value, not ${typeNameOf(expr)}`, arg);
    options.set(
      name,
      typeof value === 'boolean' ? String(value) : textFormatter(expr.type, binding.environment)(value),
    );
  }
  return Object.fromEntries(options);
}

/** Undefined when no argument gives any. */
function bindPaths(call: FuncCall, scope: Scope): string[] | undefined {
  const { binding } = scope;
  const args = bindCallArguments({ ...call, args: call.args?.filter((arg) => !optionIn(arg)) }, scope);
  if (args.length === 0) return undefined;
  const expr = orText(binding, args[0]);
  if (args.length > 1 || !isText(expr.type.kind === 'array' ? expr.type.element : expr.type)) {
    const message = `function ${functionNameOf(call)}(${args.map(typeNameOf).join(', ')}) does not exist`;
    const hint = 'It takes a path or an array of paths, and then options such as header => true.';
    throw binding.error('42883', message, call.location, { hint });
  }
  const paths = [constantOf(expr, call, binding)].flat();
  if (paths.length === 0) throw binding.error('22023', 'the list of paths is empty', call.location);
  if (paths.includes(null)) throw binding.refusal('a path that is NULL or a parameter', call.location);
  return paths as string[];
}

function declaredColumns(schema: string, call: FuncCall, binding: Binding): ColumnDefinition[] {
  const type = binding.at(call.location, () => typeFromText(schema));
  refuseRounding(type, 'the schema of files');
  if (type.kind === 'struct' && type.fields.length > 0)
    return type.fields.map(({ field, type }) => ({ name: field, type }));
  throw binding.error('22023', `the option schema takes columns, as in 'a int, b text'`, call.location);
}

export function bindReadFunction(call: FuncCall, scope: Scope): LogicalPlan {
  const { binding } = scope;
  const { schema, path: pathOption, ...options }: Partial<Record<string, string>> = bindOptions(call, scope);
  const given = bindPaths(call, scope);
  if (given && pathOption !== undefined) throw binding.error('42601', 'the path is given twice', call.location);
  const paths = given ?? [pathOption ?? ''];
  const request = {
    format: { name: functionNameOf(call).slice(PREFIX.length), options: options as Record<string, string> },
    location: paths[0],
    ...(paths.length > 1 && { otherLocations: paths.slice(1) }),
    columns: schema === undefined ? undefined : declaredColumns(schema, call, binding),
  };
  const table = binding.at(call.location, () => binding.catalog.readSource(request, binding.viewName));
  for (const notice of table.notices ?? []) binding.notice(notice);

  // A view may read one path in several ways, and remembers the columns of each.
  const ways = Object.entries({ schema, ...options }).filter(
    ([name, value]) => value !== undefined && !isSecretName(name),
  );
  const way = createHash('sha256')
    .update(JSON.stringify([request.format.name, ways]))
    .digest('hex')
    .slice(0, 16);
  const title = paths.join(', ');
  const path = request.format.name === 'parquet' && ways.length === 0 ? title : `${title} ${way}`;
  const pinned = binding.view?.files.find((file) => file.path === path);
  binding.files.push({ path, columns: table.columns.map(({ name }) => name) });
  const scan = noteAmbiguousText(scanOf(table), binding);
  return pinned ? pinColumns(scan, pinned.columns, title || table.name, binding) : scan;
}
