import assert from 'node:assert/strict';
import { AGGREGATES } from '../../dist/catalog/functions/summaries/aggregates.js';
import { COLLECTION_FAMILIES } from '../../dist/catalog/functions/collections/index.js';
import { functionId } from '../../dist/catalog/functions/definition.js';
import { JSON_FAMILIES } from '../../dist/catalog/functions/json/index.js';
import { SCALAR_FAMILIES } from '../../dist/catalog/functions/registry.js';
import { SESSION_FAMILIES } from '../../dist/catalog/functions/session/index.js';
import { SPARK_FAMILIES } from '../../dist/catalog/functions/spark/index.js';
import { SUMMARY_SCALAR_FAMILIES } from '../../dist/catalog/functions/summaries/index.js';
import { SYSTEM_FAMILIES } from '../../dist/catalog/functions/system/index.js';
import { STATISTICS } from '../../dist/catalog/functions/summaries/statistics.js';
import { parseDecimal, rescale } from '../../dist/catalog/types/numbers/decimal.js';
import { SPECIAL_ARGUMENTS } from './arguments.js';
import { assertAgreement, environment, outcome, ROUNDS, sqlOf, typeOf, valueOf } from './oracle.js';
import { seeded, typedSample } from './samples.js';

const CALLS_PER_OVERLOAD = 20 * ROUNDS;

/** Spark's own functions, and those whose answer depends on the session or the clock. */
const NOT_COMPARED = /^(row_count|pmod|hash|rand)\(|^age\(\w+\)|^(?!pi)\w+\(\)|^string_agg\(\w+\)/;
/** The last digit depends on the C library, or on the scale that the result was rounded to. */
const INEXACT =
  /^(a?(sin|cos|tan)h?|cot|atan2|exp|ln|log|log10|pow|power|\^|cbrt|\|\|\/|date_part|extract|sqrt|\/(?=\(numeric))\(/;

const KNOWN_DIFFERENCES = [
  // PostgreSQL hands an infinity back before it looks at a wrong unit or zone.
  ({ id, sql, ours, theirs }) =>
    /^(extract|date_\w+|timezone)\(/.test(id) &&
    /infinity/.test(sql) &&
    /^ERROR/.test(ours) &&
    /infinity|^null/.test(theirs),
  // PGlite is of a later version, which has infinite intervals and the week of an interval.
  ({ id, sql, ours }) =>
    /^age\(|^-\(timestamp.*,timestamp|^[*/].*interval/.test(id) && /infinity/i.test(sql) && ours === 'ERROR 22008',
  ({ id, sql, ours }) => id.endsWith('(text,interval)') && sql.includes("'week'") && ours === 'ERROR 0A000',
];

function callSql({ name }, args) {
  if (/^(greatest|least)$/.test(name)) return `${name}(${args})`;
  if (/^\w/.test(name)) return `pg_catalog."${name}"(${args})`;
  return args.length === 1 ? `${name} ${args[0]}` : args.join(` ${name} `);
}

function siteOf(definition, args) {
  const typed = args.map((arg) => ({ type: typeOf(arg.type), constant: arg.constant }));
  const type = typeof definition.returns === 'function' ? definition.returns(typed) : definition.returns;
  return { argTypes: typed.map((arg) => arg.type), type, environment, partition: 0, seed: 0 };
}

/** PostgreSQL picks the scale value by value and has no limit, so the two must agree to the decimals that both have. */
function numericsAgree(ours, theirs, type, isInexact) {
  if (/Infinity/.test(theirs)) return ours === 'ERROR 0A000';
  if (!/^-?\d/.test(theirs)) return false;
  if (ours === 'ERROR 22003') return type.precision === 38 && Math.abs(theirs) >= 10 ** (38 - type.scale);
  if (!/^-?\d/.test(ours)) return false;
  const [a, b] = [parseDecimal(ours), parseDecimal(theirs)];
  const scale = Math.min(type.scale, b.scale);
  const gap = rescale(a.unscaled, a.scale, scale) - rescale(b.unscaled, b.scale, scale);
  return gap === 0n || (isInexact && gap * gap === 1n);
}

const floatsAgree = (ours, theirs) => ours !== null && Math.abs(ours - theirs) <= 1e-13 * Math.abs(theirs);

function argumentsFor(definition, random) {
  const special = SPECIAL_ARGUMENTS.find(([pattern]) => pattern.test(functionId(definition)))?.[1](random) ?? [];
  const params = definition.variadic ? [...definition.params, definition.params.at(-1)] : definition.params;
  const same = typedSample('any', random).type;
  return params.map((param, i) => {
    const { type, text } = typedSample(param === 'same' ? same : param, random);
    if (definition.nulls === 'custom' && random(5) === 0) return { type, text: null };
    const arg =
      special[i] === undefined
        ? { type, text }
        : { type: param === 'numeric' ? 'numeric(5,2)' : type, text: special[i] };
    return random(4) ? { ...arg, constant: valueOf(arg) } : arg;
  });
}

function scalarCase(definition, random) {
  const id = functionId(definition);
  const args = argumentsFor(definition, random);
  const site = siteOf(definition, args);
  const sql = callSql(definition, args.map(sqlOf));
  const ours = outcome(site.type, () => definition.body(site)(...args.map(valueOf)));
  assert.ok(!definition.total || !ours?.startsWith('ERROR '), `${sql} fails, though it is marked total`);
  assert.ok(definition.nulls !== 'strict' || ours !== null, `${sql} is NULL, though it is marked strict`);
  const accepts = (theirs) => {
    if (KNOWN_DIFFERENCES.some((isKnown) => isKnown({ id, sql, ours, theirs }))) return true;
    if (site.type.kind === 'numeric') return numericsAgree(ours, theirs, site.type, INEXACT.test(id));
    return site.type.kind === 'float8' && INEXACT.test(id) && floatsAgree(ours, theirs);
  };
  return { sql, ours, accepts };
}

describe('scalar functions agree with PostgreSQL', () => {
  for (const { title, functions } of SCALAR_FAMILIES.filter(
    (family) =>
      ![
        ...COLLECTION_FAMILIES,
        ...SPARK_FAMILIES,
        ...JSON_FAMILIES,
        ...SUMMARY_SCALAR_FAMILIES,
        ...SYSTEM_FAMILIES,
        ...SESSION_FAMILIES,
      ].includes(family),
  )) {
    const compared = functions.filter((definition) => !NOT_COMPARED.test(functionId(definition)));
    if (compared.length === 0) continue;
    it(title, async () => {
      const random = seeded(1);
      const cases = compared.flatMap((definition) =>
        Array.from({ length: CALLS_PER_OVERLOAD }, () => scalarCase(definition, random)),
      );
      await assertAgreement(cases);
    });
  }
});

function aggregateCase(definition, random) {
  const types = definition.params.map((param) => typedSample(param, random).type);
  const cell = (type) =>
    type.startsWith('float') ? { type, text: String(random(2000) / 8 - 100) } : typedSample(type, random);
  const rows = Array.from({ length: 1 + random(5) }, () =>
    types.map((type, i) => (i > 0 && random(5) === 0 ? { type, text: null } : cell(type))),
  );
  const site = siteOf(definition, rows[0]);
  const columns = types.map((_, i) => rows.map((row) => valueOf(row[i])));
  const names = ['a', 'b'].slice(0, types.length);
  const ours = outcome(site.type, () => definition.computed.body(site)(...columns));
  return {
    sql: `(SELECT ${definition.name}(${names}) FROM (VALUES ${rows.map((row) => `(${row.map(sqlOf)})`)}) t(${names}))`,
    ours,
    accepts: (theirs) =>
      site.type.kind === 'numeric'
        ? numericsAgree(ours, theirs, site.type, true)
        : site.type.kind === 'float8' && floatsAgree(ours, theirs),
  };
}

describe('aggregates with a body', () => {
  it('agree with PostgreSQL', async () => {
    const random = seeded(2);
    const definitions = [...AGGREGATES.functions, ...STATISTICS.functions].filter(
      (definition) => definition.computed.by === 'body' && !NOT_COMPARED.test(functionId(definition)),
    );
    await assertAgreement(
      definitions.flatMap((definition) => Array.from({ length: 8 * ROUNDS }, () => aggregateCase(definition, random))),
    );
  });
});
