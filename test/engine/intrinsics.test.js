import fc from 'fast-check';
import { scalarById } from '../../dist/catalog/functions/registry.js';
import { castContext } from '../../dist/catalog/types/casts.js';
import { DATE_TEXT_INTRINSICS } from '../../dist/exec/codegen/intrinsics/date-text.js';
import { ESTIMATED_INTRINSICS } from '../../dist/exec/codegen/intrinsics/estimates.js';
import { INTRINSICS, TEXT_FUNCTIONS } from '../../dist/exec/codegen/intrinsics/index.js';
import { JSON_INTRINSICS } from '../../dist/exec/codegen/intrinsics/json.js';
import { MOMENT_INTRINSICS } from '../../dist/exec/codegen/intrinsics/moments.js';
import { cast, compare, literal, newColumn, ref } from '../../dist/planner/logical/expr.js';
import { assertAgrees, outcome, SCALE, SEED } from './agreement.js';
import { anyType, typeOfKind, valuesOf } from './arbitraries.js';

const UNITS =
  `year quarter month week day dow isodow doy hour minute second YEAR isoyear epoch milliseconds us hours`.split(' ');
const MOMENTS = fc.constantFrom('date', 'timestamp', 'timestamptz', 'time').map((kind) => ({ kind }));

/** `build` gets an argument for each type: a column, or a constant where `constantFor` offers some. */
function check(types, build, { runs, constantFor = () => undefined }) {
  const cases = types.chain((chosen) =>
    fc.tuple(
      fc.constant(chosen),
      fc.tuple(...chosen.map((type, i) => constantFor(type, i) ?? fc.constant(undefined))),
      fc.array(fc.tuple(...chosen.map((type) => fc.option(valuesOf(type), { freq: 12 }))), {
        minLength: 40,
        maxLength: 40,
      }),
    ),
  );
  for (const [chosen, constants, rows] of fc.sample(cases, { seed: SEED, numRuns: runs * SCALE })) {
    const columns = chosen.map((type, i) => newColumn(`c${i}`, type));
    const expr = build(
      columns.map((column, i) => (constants[i] === undefined ? ref(column) : literal(constants[i], column.type))),
    );
    if (expr) assertAgrees(expr, columns, rows);
  }
}

const sometimes = (type) => fc.option(valuesOf(type), { nil: undefined, freq: 2 });

function constantsFor({ name }) {
  if (['extract', 'date_part', 'date_trunc'].includes(name))
    return (_, i) => (i === 0 ? fc.constantFrom(...UNITS) : undefined);
  if (name === 'date_bin') return (type, i) => (i === 0 ? valuesOf(type) : undefined);
  if (name === 'round' || name === 'trunc') return (_, i) => (i === 1 ? fc.integer({ min: -20, max: 20 }) : undefined);
  return (type, i) => (i === 1 ? sometimes(type) : undefined);
}

function argumentTypesOf(fn) {
  if (fn.params[0] === 'same') return anyType.map((type) => [type, type, type]);
  if (!fn.params.includes('any')) return fc.tuple(...fn.params.map(typeOfKind));
  return MOMENTS.map((type) => fn.argumentTypes(fn.params.map(() => ({ type }))));
}

describe('generated code', () => {
  // The functions of text, JSON, templates and moments have tests of their own.
  const others = { ...TEXT_FUNCTIONS, ...JSON_INTRINSICS, ...DATE_TEXT_INTRINSICS, ...MOMENT_INTRINSICS };
  for (const id of [...INTRINSICS.keys()].filter((each) => !(each in others))) {
    it(`agrees with the body of ${id}`, () => {
      const fn = scalarById(id);
      const call = (args) => {
        const known = args.map(({ type, value }) => ({ type, constant: value }));
        const { value: type } = outcome(() => (typeof fn.returns === 'function' ? fn.returns(known) : fn.returns));
        return type && { kind: 'call', fn: id, type, args };
      };
      const runs =
        id in ESTIMATED_INTRINSICS
          ? 6
          : /numeric|same|^extract|^date_[pt]/.test(id)
            ? 40
            : /interval/.test(id)
              ? 16
              : 6;
      check(argumentTypesOf(fn), call, { runs, constantFor: constantsFor(fn) });
    });
  }

  it('agrees on casts', () => {
    const targets = fc.sample(fc.tuple(anyType, fc.constantFrom('explicit', 'assignment', 'try')), {
      seed: SEED,
      numRuns: 97,
    });
    let next = 0;
    const build = ([arg]) => {
      const [type, mode] = targets[next++ % targets.length];
      return castContext(arg.type, type) && cast(arg, type, mode);
    };
    check(fc.tuple(anyType), build, { runs: 900 });
  });

  it('agrees on floats as decimals, where the sixteenth digit decides', () => {
    const column = newColumn('x', { kind: 'float8' });
    const digits = fc.tuple(fc.bigInt({ min: -(10n ** 15n), max: 10n ** 15n }), fc.constantFrom('', '5', '49', '51'));
    const floats = fc
      .tuple(digits, fc.integer({ min: -26, max: 1 }))
      .map(([[first, last], e]) => Number(`${first}${last}e${e}`));
    const powers = Array.from({ length: 26 }, (_, i) => Number(`1e${i - 9}`)).flatMap((x) => [x, x * (1 - 2 ** -52)]);
    const rows = [...fc.sample(floats, { seed: SEED, numRuns: 500 * SCALE }), ...powers].map((value) => [value]);
    for (const [precision, scale] of [
      [38, 16],
      [38, 22],
      [12, 2],
    ])
      assertAgrees(cast(ref(column), { kind: 'numeric', precision, scale }), [column], rows);
  });

  it('agrees on arithmetic inside CASE and COALESCE, which may fail only where it is chosen', () => {
    const numbers = fc.constantFrom('int4', 'int8', 'float8', 'numeric').chain(typeOfKind);
    let turn = 0;
    const nested = ([a, b, c]) => {
      const apply = (name, ...args) => {
        const fn = scalarById(`${name}(${a.type.kind},${a.type.kind})`);
        const type = typeof fn.returns === 'function' ? fn.returns(args) : fn.returns;
        return cast({ kind: 'call', fn: `${name}(${a.type.kind},${a.type.kind})`, type, args }, a.type);
      };
      const [first, second] = ['+*', '*-', '-/', '**'][turn++ % 4];
      const inner = { kind: 'coalesce', type: a.type, args: [c, apply(second, b, a)] };
      const args = [compare('<', a, b), apply(first, a, c), compare('=', b, c), a, inner];
      return { kind: 'case', type: a.type, args };
    };
    check(
      numbers.map((type) => [type, type, type]),
      nested,
      { runs: 60 },
    );
  });

  it('agrees around changes of the clocks', () => {
    const [instant, local] = [newColumn('instant', { kind: 'timestamptz' }), newColumn('local', { kind: 'timestamp' })];
    const halfHours = (from) =>
      Array.from({ length: 400 }, (_, i) => [BigInt(Date.parse(from) + i * 1_800_000) * 1000n]);
    const rows = ['2024-03-06', '2024-10-30', '1967-04-26'].flatMap(halfHours);
    const truncated = (unit) => ({
      kind: 'call',
      fn: 'date_trunc(text,timestamptz)',
      type: instant.type,
      args: [literal(unit, { kind: 'text' }), ref(instant)],
    });
    for (const expr of [cast(ref(instant), local.type), ...['hour', 'day', 'week'].map(truncated)])
      assertAgrees(expr, [instant], rows);
    for (const by of [{ days: 1 }, { months: -1, days: 28, micros: 7n }]) {
      const interval = literal({ months: 0, micros: 0n, ...by }, { kind: 'interval' });
      const fn = '+(timestamptz,interval)';
      assertAgrees({ kind: 'call', fn, type: instant.type, args: [ref(instant), interval] }, [instant], rows);
    }
    assertAgrees(cast(ref(local), instant.type), [local], rows);
  });

  it('agrees on comparisons', () => {
    const pairs = anyType.map((type) => [type, type]);
    for (const op of ['=', '<>', '<', '<=', '>', '>=', '<=>']) {
      check(pairs, ([a, b]) => compare(op, a, b), {
        runs: 50,
        constantFor: (type, i) => (i ? sometimes(type) : undefined),
      });
    }
  });

  it('agrees on IN lists of integers that lie close together or far apart', () => {
    for (const [kind, make, last] of [
      ['int4', Number, 2n ** 31n - 1n],
      ['int8', BigInt, 2n ** 63n - 1n],
    ]) {
      const column = newColumn('x', { kind });
      for (const [first, step] of [
        [-30n, 3n],
        [last - 19n * 7n, 7n],
        [-last - 1n, 5n],
        [-last - 1n, last / 10n],
      ]) {
        const listed = Array.from({ length: 20 }, (_, i) => first + BigInt(i) * step);
        const near = listed.flatMap((value) => [value - 1n, value, value + 1n, value + 2n ** 32n]);
        const rows = [...near, last, -last - 1n].filter((x) => x <= last && x >= -last - 1n).map((x) => [make(x)]);
        const among = { kind: 'in', type: { kind: 'boolean' }, args: [ref(column)], values: listed.map(make) };
        assertAgrees(among, [column], rows);
      }
    }
  });

  it('agrees on short and long IN lists', () => {
    let size = 0;
    const among = ([arg]) => {
      const values = fc.sample(valuesOf(arg.type), { seed: SEED, numRuns: 1 + (size++ % 40) });
      return { kind: 'in', type: { kind: 'boolean' }, args: [arg], values };
    };
    check(fc.tuple(anyType), among, { runs: 120 });
  });
});
