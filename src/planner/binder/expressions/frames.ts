import type { Node, WindowDef } from 'libpg-query';
import { FLOAT8, INT8, INTERVAL, isFloat, isInteger, type SqlType, TIMESTAMP } from '../../../catalog/types/type.js';
import { type Interval, intervalSpan, type Present } from '../../../catalog/types/value.js';
import { cast, compare, type Expr, ifElse, literal } from '../../logical/expr.js';
import type { SortKey } from '../../logical/plan.js';
import { columnsNeededBy } from '../../logical/scope.js';
import type { Frame, FrameBound } from '../../logical/window.js';
import type { Binding } from '../binding.js';
import type { Scope } from '../scope.js';
import { castContext } from '../../../catalog/types/casts.js';
import { adopt, asNumeric, assign, convert, isConstant, typeNameOf, valueOf } from './coerce.js';
import { bindExpr } from './expression.js';
import { applyOperator } from './operators.js';

/** The bits of `frameOptions`. Each bit for the end is the one above that for the start. */
const OPTIONS = {
  written: 0x1,
  rows: 0x4,
  groups: 0x8,
  unbounded: 0x20 | 0x80,
  preceding: 0x800,
  current: 0x8000,
  group: 0x10000,
  ties: 0x20000,
};

const EXCLUSIONS = ['current', 'group', 'ties'] as const;

export const hasFrame = ({ frameOptions = 0 }: WindowDef): boolean => (frameOptions & OPTIONS.written) !== 0;

interface Offset {
  readonly node: Node;
  readonly end: 'starting' | 'ending';
  readonly precedes: boolean;
}

/** Undefined for a parameter while a statement is only described. */
function offsetValue(expr: Expr, { node, end }: Offset, unit: string, { binding, level }: Scope): Present | undefined {
  if (columnsNeededBy(expr).some(({ id }) => level.owns(id))) {
    throw binding.error('42P10', `argument of ${unit} must not contain variables`, node);
  }
  if (!isConstant(expr)) throw binding.refusal('a frame offset that is not constant', node);
  const value = valueOf(binding, expr);
  if (value !== null || binding.parameters.lackValues) return value ?? undefined;
  throw binding.error('22004', `frame ${end} offset must not be null`);
}

function countedBound(offset: Offset, unit: string, scope: Scope): FrameBound {
  const { binding } = scope;
  const written = bindExpr(offset.node, scope);
  const expr = assign(binding, written, INT8);
  if (!expr) {
    throw binding.error('42804', `argument of ${unit} must be type bigint, not type ${typeNameOf(written)}`, written);
  }
  const count = Number(offsetValue(expr, offset, unit, scope) ?? 0);
  if (count < 0) throw binding.error('22013', `frame ${offset.end} offset must not be negative`);
  return { kind: 'offset', offset: offset.precedes ? -count : count };
}

function offsetTypeFor(key: SqlType): SqlType | undefined {
  if (isInteger(key)) return INT8;
  if (isFloat(key)) return FLOAT8;
  if (key.kind === 'numeric') return key;
  return ['date', 'timestamp', 'timestamptz', 'time', 'interval'].includes(key.kind) ? INTERVAL : undefined;
}

function bindDistance(key: Expr, { node }: Offset, scope: Scope): Expr {
  const { binding } = scope;
  const refusal = `RANGE with offset PRECEDING/FOLLOWING is not supported for column type ${typeNameOf(key)}`;
  const type = offsetTypeFor(key.type);
  if (!type) throw binding.error('0A000', refusal, node);
  const written = adopt(binding, bindExpr(node, scope), isInteger(key.type) ? key.type : type);
  if (written.type.kind !== type.kind && castContext(written.type, type) !== 'implicit') {
    const hint = 'Cast the offset value to an appropriate type.';
    throw binding.error('0A000', `${refusal} and offset type ${typeNameOf(written)}`, node, { hint });
  }
  return type.kind === 'numeric' ? asNumeric(binding, written) : convert(binding, written, type);
}

/** The key in a type in which a distance can be added without overflow or wrapping. */
function withRoom(binding: Binding, key: Expr, distance: Present): Expr {
  if (isInteger(key.type)) {
    return key.type.kind === 'int8' || (distance as bigint) >= 2n ** 62n ? asNumeric(binding, key) : cast(key, INT8);
  }
  if (isFloat(key.type)) return cast(key, FLOAT8);
  return cast(key, key.type.kind === 'date' ? TIMESTAMP : key.type.kind === 'time' ? INTERVAL : key.type);
}

function rangeBound(offset: Offset, { expr, descending }: SortKey, scope: Scope): FrameBound {
  const { binding } = scope;
  const written = bindDistance(expr, offset, scope);
  const given = offsetValue(written, offset, 'RANGE', scope);
  if (given === undefined) return { kind: 'current' };
  // Beside a time of day, only the hours of an interval count.
  const distance = expr.type.kind === 'time' ? { ...(given as Interval), months: 0, days: 0 } : given;
  const size = Number(written.type.kind === 'interval' ? intervalSpan(distance as Interval) : distance);
  if (!(size >= 0)) throw binding.error('22013', 'invalid preceding or following size in window function');

  const key = withRoom(binding, expr, distance);
  const subtracts = offset.precedes !== descending;
  if (size === Infinity) {
    const isNumber = compare('<', key, literal(NaN, FLOAT8));
    return { kind: 'value', key, value: ifElse(isNumber, literal(subtracts ? -size : size, FLOAT8), key) };
  }
  const value = applyOperator(binding, subtracts ? '-' : '+', [key, literal(distance, written.type)], offset.node);
  return { kind: 'value', key: cast(key, value.type), value };
}

export function bindFrame(window: WindowDef, orderBy: readonly SortKey[], scope: Scope): Frame {
  const { frameOptions = 0, location } = window;
  const { binding } = scope;
  const unit = frameOptions & OPTIONS.rows ? 'rows' : frameOptions & OPTIONS.groups ? 'groups' : 'range';
  if (unit === 'groups' && orderBy.length === 0) {
    throw binding.error('42P20', 'GROUPS mode requires an ORDER BY clause', location);
  }

  function bound(options: number, node: Node | undefined, end: Offset['end']): FrameBound {
    if (!node) {
      const allArePeers = unit === 'range' && orderBy.length === 0;
      return { kind: options & OPTIONS.unbounded || allArePeers ? 'unbounded' : 'current' };
    }
    const offset = { node, end, precedes: (options & OPTIONS.preceding) !== 0 };
    const name = unit.toUpperCase() as Uppercase<Frame['unit']>;
    const inner: Scope = { ...scope, clause: `window ${name}` };
    if (unit !== 'range') return countedBound(offset, name, inner);
    if (orderBy.length === 1) return rangeBound(offset, orderBy[0], inner);
    throw binding.error(
      '42P20',
      'RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column',
      location,
    );
  }

  const exclude = EXCLUSIONS.find((each) => frameOptions & OPTIONS[each]);
  return {
    unit,
    start: bound(frameOptions, window.startOffset, 'starting'),
    end: bound(frameOptions >> 1, window.endOffset, 'ending'),
    ...(exclude && { exclude }),
  };
}
