import assert from 'node:assert/strict';
import { ARRAY_TEXT } from '../../dist/catalog/functions/collections/array-text.js';
import { ARRAYS } from '../../dist/catalog/functions/collections/arrays.js';
import { functionId } from '../../dist/catalog/functions/definition.js';
import { assertAgreement, environment, outcome, ROUNDS, sqlOf, typeOf, valueOf } from './oracle.js';
import { between, joined, oneOf, seeded } from './samples.js';

const CALLS_PER_OVERLOAD = 25 * ROUNDS;

/** Spark's overloads, and those that the SQL scripts and the examples check. */
const NOT_COMPARED = /^(array_join|concat_ws|array_fill|current_schemas)\(|^array_prepend\(sameArray/;

/** Few values, so that they often meet, among them equal ones that are written differently. */
const ELEMENTS = {
  int4: ['0', '1', '-1'],
  text: ['', 'a', 'é b', 'NULL'],
  float8: ['0', '1.5', 'NaN'],
  interval: ['1 day', '24 hours', '1 month'],
  bytea: ['', 'a', 'ab'],
};

const shortText = joined(oneOf(...'aab,,é'), 6);
const PLAIN = { int4: between(-1, 4), text: oneOf(shortText, oneOf('', ',', 'a', 'a*', '(a)(b)?')) };
const OPTIONS = oneOf('', 'i', 'g');

function argumentsFor({ name, params, nulls }, random) {
  const element = oneOf(...Object.keys(ELEMENTS))(random);
  const item = oneOf(...ELEMENTS[element]);
  const listed = () => (random(5) === 0 ? 'NULL' : `"${item(random)}"`);
  return params.map((param, i) => {
    const type = param === 'same' ? element : param in PLAIN ? param : `${element}[]`;
    if (nulls === 'custom' && random(5) === 0) return { type, text: null };
    if (name.startsWith('regexp') && i === 2) return { type, text: OPTIONS(random) };
    if (type.endsWith('[]')) return { type, text: `{${Array.from({ length: random(5) }, listed)}}` };
    return { type, text: (param === 'same' ? item : PLAIN[param])(random) };
  });
}

function callSql(name, args) {
  if (name.startsWith('[')) return `${args[0]}[${args.slice(1).join(':')}]`;
  return /^\w/.test(name) ? `${name}(${args})` : args.join(` ${name} `);
}

function caseOf(definition, random) {
  const { name, returns, body, total, nulls } = definition;
  const args = argumentsFor(definition, random);
  const argTypes = args.map(({ type }) => typeOf(type));
  const type = typeof returns === 'function' ? returns(argTypes.map((each) => ({ type: each }))) : returns;
  const sql = callSql(name, args.map(sqlOf));
  const ours = outcome(type, () => body({ argTypes, type, environment })(...args.map(valueOf)));
  assert.ok(!total || !ours?.startsWith('ERROR '), `${sql} fails, though it is marked total`);
  assert.ok(nulls !== 'strict' || ours !== null, `${sql} is NULL, though it is marked strict`);
  return { sql, ours };
}

describe("PostgreSQL's array functions", () => {
  it('agree with it on seeded arguments', async () => {
    const random = seeded(3);
    const compared = [...ARRAYS.functions, ...ARRAY_TEXT.functions].filter((fn) => !NOT_COMPARED.test(functionId(fn)));
    await assertAgreement(
      compared.flatMap((fn) => Array.from({ length: CALLS_PER_OVERLOAD }, () => caseOf(fn, random))),
    );
  });
});
