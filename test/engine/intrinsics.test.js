import fc from 'fast-check';
import { scalarById } from '../../dist/catalog/functions/registry.js';
import { castContext } from '../../dist/catalog/types/casts.js';
import { INTRINSICS, TEXT_FUNCTIONS } from '../../dist/exec/codegen/intrinsics/index.js';
import { cast, compare, literal, newColumn, ref } from '../../dist/planner/logical/expr.js';
import { assertAgrees, outcome, SCALE, SEED } from './agreement.js';
import { anyType, typeOfKind, valuesOf } from './arbitraries.js';

const UNITS = ['year', 'quarter', 'month', 'week', 'day', 'dow', 'isodow', 'doy', 'hour', 'minute', 'second', 'YEAR'];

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
  if (name === 'round') return (_, i) => (i === 1 ? fc.integer({ min: -2, max: 20 }) : undefined);
  return (type, i) => (i === 1 ? sometimes(type) : undefined);
}

describe('generated code', () => {
  // The functions of text have tests of their own.
  for (const id of [...INTRINSICS.keys()].filter((each) => !(each in TEXT_FUNCTIONS))) {
    it(`agrees with the body of ${id}`, () => {
      const fn = scalarById(id);
      const call = (args) => {
        const known = args.map(({ type, value }) => ({ type, constant: value }));
        const { value: type } = outcome(() => (typeof fn.returns === 'function' ? fn.returns(known) : fn.returns));
        return type && { kind: 'call', fn: id, type, args };
      };
      const runs = /numeric|same|^extract|^date_/.test(id) ? 60 : 6;
      const types = fn.variadic ? anyType.map((type) => [type, type, type]) : fc.tuple(...fn.params.map(typeOfKind));
      check(types, call, { runs, constantFor: constantsFor(fn) });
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

  it('agrees on short and long IN lists', () => {
    let size = 0;
    const among = ([arg]) => {
      const values = fc.sample(valuesOf(arg.type), { seed: SEED, numRuns: 1 + (size++ % 40) });
      return { kind: 'in', type: { kind: 'boolean' }, args: [arg], values };
    };
    check(fc.tuple(anyType), among, { runs: 120 });
  });
});
