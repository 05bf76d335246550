// Seeded samples of every type, as the text that a user would write.

/** A small linear congruential generator: a function that gives a whole number below its argument. */
export function seeded(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

export const oneOf =
  (...choices) =>
  (random) => {
    const choice = choices[random(choices.length)];
    return typeof choice === 'function' ? choice(random) : String(choice);
  };

export const words = (text, separator = ' ') => oneOf(...text.split(separator));
export const joined = (part, most) => (random) => Array.from({ length: random(most + 1) }, () => part(random)).join('');
export const between = (low, high) => (random) => String(low + random(high - low + 1));

/** A template whose holes are generators. */
export const sample =
  (texts, ...holes) =>
  (random) =>
    texts.reduce((result, text, i) => result + holes[i - 1](random) + text);

const digits = (most) => joined(between(0, 9), most);
const sign = oneOf('', '', '-');
const small = between(-6, 12);

export const decimal = (whole, fraction) =>
  sample`${sign}0${digits(whole)}.${oneOf(digits(fraction), digits(fraction), fraction ? '5' : '')}`;

const float = (exponent) =>
  oneOf(
    small,
    decimal(3, 3),
    decimal(9, 9),
    sample`${decimal(2, 17)}e${between(-exponent, exponent)}`,
    sample`${between(1, 999)}e${between(5, 25)}`,
    words('0 -0 1 -1 0.5 2.5 NaN Infinity -Infinity'),
  );

const anyDay = sample`${oneOf(between(1990, 2040), between(1900, 2500))}-${between(1, 12)}-${between(1, 28)}`;
const edgeDay = words('2024-02-29 2023-01-31 2000-12-31 2021-01-03 2024-03-10 2024-11-03 1969-12-31 0001-01-01');
const day = oneOf(anyDay, anyDay, edgeDay);
const clock = sample`${oneOf(between(0, 23), 1, 2)}:${between(0, 59)}:${between(0, 59)}${oneOf('', sample`.0${digits(5)}`)}`;
const infinite = words('infinity -infinity');
const rare = (usual, ...others) => oneOf(usual, usual, usual, usual, usual, usual, ...others);
const timestamp = rare(sample`${day} ${clock}`, sample`0${between(100, 999)}-03-15 ${clock} BC`, oneOf(infinite, day));
const amount = oneOf(between(-40, 40), 0, 0);

export const text = joined(oneOf(...'aabbc  xAB1,é한😀%_\\\'"\n'), 7);

const hex4 = words('0000 a0ee BC99 9c0b ffff');
const jsonScalar = oneOf(small, words('null true false -0 1.50 1e2 -1.5E-3 0.5'), (random) =>
  JSON.stringify(text(random)),
);
const jsonKey = words('"a" "b" "aa" "é" "" "\\u0061"');
const listOf = (item) => (random) =>
  Array.from({ length: random(4) }, () => item(random)).join(random(2) ? ',' : ' , ');
const jsonOver = (inner) =>
  oneOf(jsonScalar, sample`[${listOf(inner)}]`, sample`{${listOf(sample`${jsonKey}:${inner}`)}}`);
const json = jsonOver(jsonOver(jsonScalar));

export const SAMPLES = {
  boolean: words('t f'),
  int2: oneOf(small, small, between(-32768, 32767), words('32767 -32768 -1 0')),
  int4: oneOf(small, small, small, between(-3000, 3000), between(-2e9, 2e9), words('2147483647 -2147483648 -1 0')),
  int8: oneOf(small, sample`${sign}1${digits(18)}`, words('9223372036854775807 -9223372036854775808 -1 0')),
  float4: float(35),
  float8: float(300),
  text,
  bytea: sample`\\x${joined(words('00 41 5c 7f 80 c3 a9 ff'), 6)}`,
  date: rare(day, sample`0${between(100, 999)}-03-15 BC`, oneOf(infinite, '12345-06-07')),
  timestamp,
  timestamptz: timestamp,
  interval: sample`${amount} months ${amount} days ${oneOf('', sample`${sign}${clock}`, sample`${amount} hours`)}`,
  time: rare(clock, '24:00:00'),
  uuid: sample`${hex4}${hex4}-${hex4}-${hex4}-${hex4}-${hex4}${hex4}${hex4}`,
  json,
  jsonb: json,
};

const TYPE_NAMES = {
  numeric: ['numeric(5,2)', 'numeric(15,2)', 'numeric(3,0)', 'numeric(4,4)', 'numeric(18,9)', 'numeric(38,10)'],
  any: ['boolean', 'int4', 'float8', 'numeric(5,2)', 'text', 'date', 'timestamptz', 'interval'],
};

/** A type's name and the text of a value, for a parameter of a function. */
export function typedSample(param, random) {
  const names = TYPE_NAMES[param] ?? [param];
  const type = names[random(names.length)];
  if (type.endsWith('[]')) {
    const element = () => `"${typedSample(type.slice(0, -2), random).text.replace(/["\\]/g, '\\$&')}"`;
    return { type, text: `{${listOf(oneOf(element, element, element, 'NULL'))(random)}}` };
  }
  const [, precision, scale] = /^numeric\((\d+),(\d+)/.exec(type) ?? [];
  if (precision)
    return { type, text: decimal(random(2) ? Math.min(2, precision - scale) : precision - scale, +scale)(random) };
  return { type, text: (SAMPLES[type] ?? joined(oneOf(...'ab é1'), 3))(random) };
}
