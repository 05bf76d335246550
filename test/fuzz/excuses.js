// The differences from PostgreSQL that docs/types.md and docs/sql.md list, each as a rule with a name.

const [FLOAT8_OID, NUMERIC_OID] = [701, 1700];

export const withoutTrailingZeros = (text) => (text.includes('.') ? text.replace(/\.?0*$/, '') : text);

const decimalsOf = (text) => text.split('.')[1]?.length ?? 0;
const scaled = (text, scale) => BigInt(text.replace('.', '')) * 10n ** BigInt(scale - decimalsOf(text));

/** Within one unit of the last place of the shorter. Ours counts as 16 decimals long unless it shows 6 to 15 of a wide value. */
function roundsTheSame(ours, theirs, isTrimmed) {
  const ourDecimals = isTrimmed || decimalsOf(ours) < 6 ? 16 : decimalsOf(ours);
  const scale = Math.max(ourDecimals, decimalsOf(ours), decimalsOf(theirs));
  const gap = scaled(ours, scale) - scaled(theirs, scale);
  return (gap < 0n ? -gap : gap) <= 10n ** BigInt(scale - Math.min(ourDecimals, decimalsOf(theirs)));
}

const CELL_RULES = {
  'trailing zeros follow the type': ({ query, oid, ours, theirs }) =>
    oid === NUMERIC_OID && query.mixesScales && withoutTrailingZeros(ours) === withoutTrailingZeros(theirs),
  'division, roots and powers keep fixed decimals': ({ output, oid, ours, theirs }) =>
    oid === NUMERIC_OID && output.inexact === 'quotient' && roundsTheSame(ours, theirs, output.sql.includes('plain')),
  'the last bit of a float function': ({ output, oid, ours, theirs }) =>
    oid === FLOAT8_OID &&
    output.inexact === 'float' &&
    Math.abs(ours - theirs) <= Math.abs(theirs) * 2 * Number.EPSILON,
  'float statistics depend on the order of their rows': ({ output, oid, ours, theirs }) =>
    oid === FLOAT8_OID &&
    output.inexact === 'statistic' &&
    Math.abs(ours - theirs) <= 1e-9 * Math.max(1, Math.abs(theirs)),
};

export function excuseForCell(cell) {
  if (cell.ours === null || cell.theirs === null) return undefined;
  return Object.keys(CELL_RULES).find((name) => CELL_RULES[name](cell));
}

/** PostgreSQL reports the precision of one branch when it has planned the others away. */
export const excuseForModifier = (query, { oid }) =>
  oid === NUMERIC_OID && query.mixesScales ? 'the precision of a UNION or CASE holds every branch' : undefined;

/** Whether the engine's answer to some expression of a projection, alone and on one of its rows, passes the test. */
async function somePart(query, engine, test, parts = query.parts) {
  for (const part of parts) {
    for (const id of query.ids ?? []) {
      if (test(await engine.ask(`SELECT ${part.sql} FROM ${query.table} WHERE id = ${id}`))) return true;
    }
  }
  return false;
}

const raises = (query, engine, code) => somePart(query, engine, (answer) => answer.code === code);

const FAILURE_RULES = {
  'numeric has no NaN or infinity': (query, { answer }) =>
    /NaN|infinit/i.test(answer.message) && /numeric/.test(answer.message),
  'age of an infinity': (query, { answer }) => /\bage\b.*infinit/.test(answer.message),
  'an infinite timestamp as a time': (query, { answer }) => /infinit.*\btime\b/.test(answer.message),
  'numeric holds 38 digits': (query, { answer }, theirs) =>
    answer.code === '22003' &&
    /numeric/.test(answer.message) &&
    somePart(
      query,
      theirs.engine,
      ({ columns, rows }) => columns?.[0].oid === NUMERIC_OID && /^-?\d{23}/.test(rows[0][0]),
      [...query.parts, ...[...query.sql.matchAll(/\w+\.dec38_\w|'-?\d{38}'::numeric/g)].map(([sql]) => ({ sql }))],
    ),
  'which of two errors comes first': async (query, ours, theirs) =>
    ours.answer.code &&
    theirs.answer.code &&
    (await raises(query, theirs.engine, ours.answer.code)) &&
    raises(query, ours.engine, theirs.answer.code),
  'a row comparison computes all its fields': (query, ours, theirs) =>
    !theirs.answer.code &&
    somePart(
      query,
      theirs.engine,
      ({ code }) => code === ours.answer.code,
      query.parts.filter((part) => query.parts.some((whole) => whole.comparesRows && whole.sql.includes(part.sql))),
    ),
  'a constant in a branch that is not taken is not computed': (query, ours, theirs) =>
    theirs.answer.code &&
    somePart(
      query,
      ours.engine,
      ({ code }) => code === theirs.answer.code,
      query.parts.filter(({ sql }) => !/\br\d+\./.test(sql)),
    ),
  'an operand that is not needed is not computed': (query, ours, theirs) =>
    !ours.answer.code && raises(query, ours.engine, theirs.answer.code),
};

export async function excuseForFailure(query, ours, theirs) {
  for (const [name, applies] of Object.entries(FAILURE_RULES)) if (await applies(query, ours, theirs)) return name;
  return undefined;
}
