// Calls of aggregate and window functions that have one right answer, whatever order their rows come in.
import { AGGREGATE_FORMS, INEXACT_AGGREGATE_FORMS } from './forms.js';
import { canonical, TYPE_NAMES, WITH_EQUALITY, WITH_ORDER } from './types.js';

const WITH_EXTREMES = WITH_ORDER.filter((type) => !['bool', 'uuid', 'bytea', 'varchar'].includes(type));
const COLLECTED_AS_TEXT = WITH_ORDER.filter((type) => !['numeric', 'ints', 'texts'].includes(type));
const COLLECTORS = [
  ['int4', 'array_agg', 'ints'],
  ['text', 'array_agg', 'texts'],
  ['text', 'string_agg', 'text', ", 'é,'"],
  ['bytea', 'string_agg', 'bytea', ", '\\x00'"],
  ['int8', 'jsonb_agg', 'jsonb'],
  ['date', 'json_agg', 'json'],
];
const RANGE_OFFSETS = {
  int2: ['1', '3'],
  int4: ['0', '2', '2147483647'],
  int8: ['1', '9223372036854775807'],
  dec9: ['0.5', '2'],
  dec30: ['1.5'],
  float8: ['0.5', '1'],
  date: ["interval '1 mon'", "interval '1 day'"],
  timestamp: ["interval '40 days'"],
  timestamptz: ["interval '1 hour'", "interval '1 day'"],
  time: ["interval '6 hours'"],
  interval: ["interval '1 day'"],
};

export const direction = (random) => random.pick(['', '', ' DESC', ' NULLS FIRST', ' DESC NULLS LAST']);

const filter = (expressions, scope) =>
  expressions.random.sometimes(25, () => ` FILTER (WHERE ${expressions.sql('bool', scope, 1)})`);

function plainAggregate(expressions, scope, over = '') {
  const { random } = expressions;
  if (random.chance(35)) {
    const { sql, type } = expressions.any(scope, random.below(2), WITH_EXTREMES);
    return canonical({ sql: `${random.pick(['min', 'max'])}(${sql})${filter(expressions, scope)}${over}`, type });
  }
  const type = random.pick(['int8', 'int8', 'numeric', ...Object.keys(AGGREGATE_FORMS)]);
  return {
    sql: `${expressions.fill(AGGREGATE_FORMS[type], type, scope, 1)}${filter(expressions, scope)}${over}`,
    type,
  };
}

export function inexactAggregate(expressions, scope, over = '') {
  const [inexact, type] = expressions.random.chance(70) ? ['quotient', 'numeric'] : ['statistic', 'float8'];
  const call = expressions.fill(INEXACT_AGGREGATE_FORMS[inexact], type, scope, 1);
  return { sql: `${call}${filter(expressions, scope)}${over}`, type, inexact };
}

export function aggregate(expressions, scope) {
  const { random } = expressions;
  const filtered = (call, type) => ({ sql: call + filter(expressions, scope), type });
  switch (random.below(15)) {
    case 0:
    case 1:
      return filtered(`count(DISTINCT ${expressions.any(scope, random.below(2), WITH_EQUALITY).sql})`, 'int8');
    case 2:
      return filtered(`sum(DISTINCT ${expressions.sql(random.pick(['int8', 'dec9']), scope, 1)})`, 'numeric');
    case 3: {
      const [from, name, type, more = ''] = random.pick(COLLECTORS);
      // A bare constant would be read as a position, or refused.
      const item = `coalesce(${expressions.sql(from, scope, random.below(2))})`;
      const distinct = random.sometimes(30, () => 'DISTINCT ');
      return filtered(`${name}(${distinct}${item}${more} ORDER BY ${item}${direction(random)})`, type);
    }
    case 4: {
      const { sql, type } = expressions.any(scope, 0, WITH_EXTREMES);
      const name = random.pick(['mode()', 'percentile_disc(0.5)', 'percentile_disc(0.9)']);
      return canonical(filtered(`${name} WITHIN GROUP (ORDER BY ${sql}${random.pick(['', ' DESC'])})`, type));
    }
    case 5: {
      const item = canonical(expressions.any(scope, 0, COLLECTED_AS_TEXT)).sql;
      const call = `${random.pick(['array_agg', 'json_agg'])}(coalesce(${item}) ORDER BY coalesce(${item})${direction(random)})`;
      return { sql: `(${call}${filter(expressions, scope)})::text`, type: 'text' };
    }
    case 6: {
      const key = `coalesce(${expressions.sql('text', scope, 1)}, '')`;
      const value = `coalesce(${expressions.leaf('int4', scope)})`;
      return filtered(`jsonb_object_agg(${key}, ${value} ORDER BY ${value})`, 'jsonb');
    }
    case 7: {
      const type = random.pick(['int4', 'dec9', 'interval']);
      const key = canonical(expressions.of(type, scope, 0)).sql;
      const call = `percentile_cont(${random.pick([0, 0.25, 0.5, 1])}) WITHIN GROUP (ORDER BY ${key})`;
      return filtered(call, type === 'interval' ? type : 'float8');
    }
    default:
      return plainAggregate(expressions, scope);
  }
}

function frame(random, unit, offsets) {
  const offset = (side) => (offsets ? [`${random.pick(offsets)} ${side}`] : []);
  const bounds = [
    'UNBOUNDED PRECEDING',
    ...offset('PRECEDING'),
    'CURRENT ROW',
    ...offset('FOLLOWING'),
    'UNBOUNDED FOLLOWING',
  ];
  const start = random.below(bounds.length - 1);
  const end = bounds[random.between(Math.max(start, 1), bounds.length - 1)].replace(
    /^\d /,
    () => `${random.below(4)} `,
  );
  const exclusion = random.sometimes(25, () => ` EXCLUDE ${random.pick(['CURRENT ROW', 'GROUP', 'TIES'])}`);
  return ` ${unit} BETWEEN ${bounds[start]} AND ${end}${exclusion}`;
}

/** `unique` is a list of keys that no two rows share. */
export function windowCall(expressions, scope, unique) {
  const { random } = expressions;
  const key = (types) => expressions.any(scope, random.below(2), types).sql;
  const partition = random.sometimes(
    60,
    () => `PARTITION BY ${random.several(1, 2, () => key(random.chance(50) ? ['bool'] : WITH_EQUALITY))} `,
  );
  const keys = random.several(1, 2, () => key(WITH_ORDER) + direction(random));
  const withTies = `${partition}ORDER BY ${keys}`;
  const total = `${withTies}, ${unique}`;
  const counts = ['0', '1', '2', '5'];
  const rows = () => total + random.sometimes(80, () => frame(random, 'ROWS', counts));
  const { sql, type } = expressions.any(scope, random.below(2), TYPE_NAMES);
  const aggregateOver = (window) => plainAggregate(expressions, scope, ` OVER (${window})`);
  switch (random.below(11)) {
    case 0:
      return { sql: `${random.pick(['rank', 'dense_rank'])}() OVER (${withTies})`, type: 'int8' };
    case 1:
      return { sql: `${random.pick(['percent_rank', 'cume_dist'])}() OVER (${withTies})`, type: 'float8' };
    case 2:
      return random.chance(60)
        ? { sql: `row_number() OVER (${total})`, type: 'int8' }
        : { sql: `ntile(${random.between(1, 9)}) OVER (${total})`, type: 'int4' };
    case 3: {
      if (type === 'numeric') expressions.mixesScales = true;
      const more = random.sometimes(
        70,
        () => `, ${expressions.small(scope)}${random.sometimes(50, () => `, ${expressions.leaf(type, scope)}`)}`,
      );
      return { sql: `${random.pick(['lag', 'lead'])}(${sql}${more}) OVER (${total})`, type };
    }
    case 4: {
      const call = random.pick([
        `first_value(${sql})`,
        `last_value(${sql})`,
        `nth_value(${sql}, ${random.between(1, 3)})`,
      ]);
      return { sql: `${call} OVER (${rows()})`, type };
    }
    case 5:
      return aggregateOver(
        random.chance(50) ? partition : withTies + random.sometimes(50, () => frame(random, 'RANGE')),
      );
    case 6:
      return aggregateOver(withTies + frame(random, 'GROUPS', counts));
    case 7: {
      const [keyType, offsets] = random.pick(Object.entries(RANGE_OFFSETS));
      const order = expressions.leaf(keyType, scope) + direction(random);
      return aggregateOver(`${partition}ORDER BY ${order}${frame(random, 'RANGE', offsets)}`);
    }
    case 8: {
      const [from, name, result, more = ''] = random.pick(COLLECTORS);
      return { sql: `${name}(${expressions.leaf(from, scope)}${more}) OVER (${rows()})`, type: result };
    }
    default:
      return aggregateOver(rows());
  }
}
