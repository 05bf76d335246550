// Seeded aggregate calls over a few rows of every kind of number, with NULLs, repeats and extremes.
const COLUMNS = {
  int2: ['0', '1', '1', '-32768', '32767'],
  int4: ['0', '5', '5', '-7', '2147483647', '-2147483648'],
  int8: ['3', '3', '-1000001', '999999', '123456789012345', '-99999999999999'],
  'numeric(15,2)': ['0.01', '-0.50', '0.50', '1234.56', '9999999999999.99', '-9999999999999.99'],
  'numeric(20,12)': ['0.000000000001', '-49.5', '50', '99999999.999999999999'],
  'numeric(30,20)': ['0.1', '-2', '1234567890.00000000000000000001'],
  float8: ['0.1', '0.1', '-2.5', '3', '1000000.25', '7e10', '1e200', 'Infinity', 'NaN'],
  interval: ['1 day', '-3 hours', '1 mon 2 days', '00:00:00.000001'],
  text: ['a', 'a', 'b', '', 'é'],
};
const NUMBERS = Object.keys(COLUMNS).slice(0, -2);
const SPREADS = ['variance', 'var_pop', 'stddev', 'stddev_pop'];
const OF_PAIRS =
  'corr covar_pop covar_samp regr_count regr_avgx regr_avgy regr_sxx regr_syy regr_sxy regr_slope regr_intercept regr_r2';

export function aggregateSamples(random) {
  const pick = (items) => items[random(items.length)];
  const cell = (type) => `${random(6) ? `'${pick(COLUMNS[type])}'` : 'NULL'}::${type}`;
  const query = (call, xType, yType = 'int2', wrap = (sql) => sql) => {
    const rows = Array.from({ length: 1 + random(6) }, (_, n) => `(${n}, ${cell(xType)}, ${cell(yType)})`);
    return `(SELECT ${wrap(call + pick(['', '', ' FILTER (WHERE n % 2 = 1)']))} FROM (VALUES ${rows}) t(n, x, y))`;
  };
  const anyType = () => pick(Object.keys(COLUMNS));
  const direction = () => pick(['', ' DESC', ' NULLS FIRST', ' DESC NULLS LAST']);
  const fraction = () =>
    pick(['0', '0.3', '0.5', '1', 'NULL::float8', 'ARRAY[0.75, NULL, 0.1]', "'{{0.5},{1}}'::float8[]"]);
  const within = () => `WITHIN GROUP (ORDER BY x${direction()})`;
  return [
    // PostgreSQL keeps no decimals of a result that has many digits.
    () =>
      query(
        `${pick(SPREADS)}(${pick(['', '', 'DISTINCT '])}x)`,
        pick(NUMBERS.slice(0, -1)),
        'int2',
        (sql) => `round(${sql})`,
      ),
    () => query(`${pick(SPREADS)}(x)`, 'float8'),
    () => query(`${pick(OF_PAIRS.split(' '))}(y, x)`, pick(['int2', 'int4']), pick(['int2', 'int8'])),
    () => query(`${pick(['regr_sxx', 'regr_sxy', 'covar_pop', 'regr_count'])}(y, x)`, 'float8', 'float8'),
    () => query(`percentile_cont(${fraction()}) ${within()}`, pick(['int4', 'numeric(15,2)', 'float8', 'interval'])),
    () => query(`percentile_disc(${fraction()}) ${within()}`, anyType()),
    () => query(`mode() ${within()}`, anyType()),
    () => query(`array_agg(x ORDER BY ${pick(['x', 'y'])}${direction()}, n)`, anyType()),
    () => query(`array_agg(DISTINCT x${pick(['', ` ORDER BY x${direction()}`])})`, anyType()),
    () => query(`string_agg(DISTINCT x, ${pick(["','", 'y'])})`, 'text', 'text'),
    () => query(`${pick(['sum', 'avg'])}(x)`, 'interval'),
    () => query(`bit_${pick(['and', 'or', 'xor'])}(x)`, pick(['int2', 'int4', 'int8'])),
  ];
}
