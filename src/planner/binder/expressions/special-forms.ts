// Calls that need more than their arguments' values, or that must leave some of them unevaluated.
import type { FuncCall } from 'libpg-query';
import { cachedBy } from '../../../catalog/cached-by.js';
import { scalarsNamed } from '../../../catalog/functions/registry.js';
import { CHANGING_SETTING } from '../../../catalog/functions/session/control.js';
import { typeOid } from '../../../catalog/types/names.js';
import { REGTYPE } from '../../../catalog/types/system/types.js';
import { TEXT } from '../../../catalog/types/type.js';
import { type Expr, FALSE, ifElse, isNull, literal, not } from '../../logical/expr.js';
import type { Binding } from '../binding.js';
import { nodesIn } from '../node-walk.js';
import { callOf, chooseOverload, functionNameOf } from './calls.js';
import { isConstant, isUnknown, orText, toBoolean, unify, valueOf } from './coerce.js';
import { coalesceOf } from './conditionals.js';

/** Undefined leaves the call to the registry. */
type SpecialForm = (binding: Binding, args: readonly Expr[], call: FuncCall) => Expr | undefined;

const callsSetConfig = cachedBy((syntax: object): boolean =>
  [...nodesIn(syntax)].some((node) => 'FuncCall' in node && functionNameOf(node.FuncCall) === 'set_config'),
);

/** A constant name is read now, so that a cached view knows which settings it depends on. */
function bindCurrentSetting(binding: Binding, args: readonly Expr[], call: FuncCall): Expr | undefined {
  if (callsSetConfig(binding.parsed.syntax)) {
    chooseOverload(binding, scalarsNamed('current_setting'), args, call);
    return callOf(binding, CHANGING_SETTING, [args[0], args.at(1) ?? FALSE]);
  }
  if (args.length < 1 || args.length > 2 || !args.every(isConstant)) return undefined;
  const name = valueOf(binding, orText(binding, args[0]));
  const missingOk = args.length > 1 && valueOf(binding, toBoolean(binding, args[1], 'current_setting'));
  if (name === null || missingOk === null) return literal(null, TEXT);
  const value = binding.catalog.setting(String(name));
  if (value !== undefined || missingOk) return literal(value ?? null, TEXT);
  throw binding.error('42704', `unrecognized configuration parameter "${String(name)}"`);
}

function choose(binding: Binding, condition: Expr, results: readonly Expr[], construct: string): Expr {
  const [then, otherwise] = unify(binding, results, construct);
  return ifElse(condition, then, otherwise);
}

const bindIf: SpecialForm = (binding, [condition, ...results]) =>
  results.length === 2 ? choose(binding, toBoolean(binding, condition, 'IF'), results, 'IF') : undefined;

const bindNvl2: SpecialForm = (binding, [value, ...results]) =>
  results.length === 2 ? choose(binding, not(isNull(orText(binding, value))), results, 'NVL2') : undefined;

const bindFallback =
  (construct: string): SpecialForm =>
  (binding, args) =>
    args.length === 2 ? coalesceOf(unify(binding, args, construct)) : undefined;

/** Any other function would get the literal as text. */
const bindTypeOfUnknown: SpecialForm = ({ parameters }, [value, ...more]) =>
  value && more.length === 0 && isUnknown(value) && !parameters.isUndecided(value)
    ? literal(BigInt(typeOid(value.type)), REGTYPE)
    : undefined;

export const SPECIAL_FORMS = new Map<string, SpecialForm>([
  ['current_setting', bindCurrentSetting],
  ['if', bindIf],
  ['ifnull', bindFallback('IFNULL')],
  ['nvl', bindFallback('NVL')],
  ['nvl2', bindNvl2],
  ['pg_typeof', bindTypeOfUnknown],
]);
