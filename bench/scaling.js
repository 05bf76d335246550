// Checks that ten times the rows, or the files, costs at most twelve times the time, and shows what it costs in memory.
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { command, positive } from './support/command.js';
import { SERVER_FLAGS, SERVER_USAGE, startBulti } from './support/engines.js';
import { figure, machine, median } from './support/measure.js';
import { quoteText } from './support/quote.js';

const USAGE = `Usage: node bench/scaling.js [FLAGS]

  --files N      the fewest files; each further step has ten times as many (200)
  --rows N       the fewest rows, likewise (300000)
  --steps N      the number of sizes (3)
  --runs N       timed runs of each repeated query; the median counts (5)
  --only TEXT    the cases whose name has this text, such as files or rows
${SERVER_USAGE}`;

const FLAGS = {
  ...SERVER_FLAGS,
  ...Object.fromEntries(
    Object.entries({ files: '200', rows: '300000', steps: '3', runs: '5', only: '' }).map(([name, value]) => [
      name,
      { type: 'string', default: value },
    ]),
  ),
};

const MOST_GROWTH = 12;
const FILE_ROWS = 100;
const FILES_PER_PARTITION = 20;

const rowsQuery = (rows) => `SELECT id, id % 1000 AS k, 'name ' || id % 5000 AS s FROM range(${rows})`;

/** Copies of one file in partition folders. For Delta, a log lists them in commits of a partition each. */
async function makeFiles(bulti, folder, format, count) {
  const extension = format === 'csv' ? 'csv' : 'parquet';
  const [model, table] = [join(folder, `model.${extension}`), join(folder, 'table')];
  await bulti.run(`COPY (${rowsQuery(FILE_ROWS)}) TO ${quoteText(model)}`);
  const fields = Object.entries({ id: 'long', k: 'long', s: 'string', p: 'integer' }).map(([name, type]) => ({
    name,
    type,
  }));
  const start = [
    { protocol: { minReaderVersion: 1, minWriterVersion: 2 } },
    { metaData: { schemaString: JSON.stringify({ type: 'struct', fields }), partitionColumns: ['p'] } },
  ];
  const { size } = statSync(model);
  for (let p = 0; p * FILES_PER_PARTITION < count; p++) {
    const length = Math.min(FILES_PER_PARTITION, count - p * FILES_PER_PARTITION);
    const paths = Array.from({ length }, (_, i) => `p=${p}/${i}.${extension}`);
    mkdirSync(join(table, `p=${p}`), { recursive: true });
    for (const path of paths) copyFileSync(model, join(table, path));
    if (format !== 'delta') continue;
    const actions = [
      ...(p === 0 ? start : []),
      ...paths.map((path) => ({ add: { path, size, partitionValues: { p: `${p}` } } })),
    ];
    mkdirSync(join(table, '_delta_log'), { recursive: true });
    const log = join(table, '_delta_log', `${String(p).padStart(20, '0')}.json`);
    writeFileSync(log, actions.map((action) => JSON.stringify(action)).join('\n'));
  }
  return `read_${format}(${quoteText(table)})`;
}

const counting = (from, where = 'true') =>
  `SELECT sum(n) FROM (SELECT count(s) AS n FROM ${from} WHERE ${where} GROUP BY k) g`;

/** A case gives its steps: a title, the SQL, the rows that it must count if it counts any, and whether it is repeated. */
const CASES = [
  ...['parquet', 'csv', 'delta'].map((format) => ({
    name: `${format} files`,
    unit: 'files',
    async steps(bulti, folder, files) {
      const from = await makeFiles(bulti, folder, format, files);
      return [
        ['first query', counting(from), files * FILE_ROWS, false],
        ['later queries', counting(from), files * FILE_ROWS, true],
        ['one partition', counting(from, 'p = 0'), Math.min(files, FILES_PER_PARTITION) * FILE_ROWS, true],
      ];
    },
  })),
  ...['parquet', 'csv'].map((format) => ({
    name: `${format} rows`,
    unit: 'rows',
    steps(_, folder, rows) {
      const path = quoteText(join(folder, 'table/'));
      return [
        [
          'write',
          `COPY (${rowsQuery(rows)}) TO ${path} (FORMAT ${format}${format === 'csv' ? ', HEADER' : ''})`,
          undefined,
          false,
        ],
        ['aggregate', counting(`read_${format}(${path})`), rows, true],
      ];
    },
  })),
];

/** Each size has a new server, so that its peaks are its own. */
async function measure({ steps }, size, flags) {
  const folder = mkdtempSync(join(tmpdir(), 'bulti-scaling-'));
  const bulti = await startBulti(flags);
  try {
    const figures = new Map();
    for (const [title, sql, expected, isRepeated] of await steps(bulti, folder, size)) {
      const times = [];
      while (times.length < (isRepeated ? positive(flags, 'runs') : 1)) {
        const { rows, milliseconds } = await bulti.run(sql);
        if (expected !== undefined && Number(rows[0][0]) !== expected)
          throw new Error(`${title}: ${rows} rows, not ${expected}`);
        times.push(milliseconds);
      }
      figures.set(`${title}, ms`, median(times));
    }
    const [driver, ...executors] = await bulti.peaks();
    return figures.set('driver, MB', driver).set('executor, MB', Math.max(...executors));
  } finally {
    await bulti.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

const printRow = (title, cells, remark = '') =>
  console.log(`${title.padEnd(22)}${cells.map((cell) => String(cell).padStart(12)).join('')}  ${remark}`);

await command(USAGE, FLAGS, async (flags) => {
  console.log(machine());
  let allRight = true;
  for (const each of CASES.filter(({ name }) => name.includes(flags.only))) {
    const sizes = Array.from(
      { length: positive(flags, 'steps') },
      (_, step) => positive(flags, each.unit) * 10 ** step,
    );
    const results = [];
    for (const size of sizes) results.push(await measure(each, size, flags));
    printRow(`\n${each.name}`.padEnd(23), sizes, 'growth');
    for (const title of results[0].keys()) {
      const figures = results.map((result) => result.get(title));
      const growths = figures.slice(1).map((value, i) => value / figures[i]);
      const isTooMuch = title.endsWith('ms') && growths.some((growth) => growth > MOST_GROWTH);
      allRight &&= !isTooMuch;
      const remark = growths.map((growth) => figure(growth, 1)).join(', ') + (isTooMuch ? `  OVER ${MOST_GROWTH}` : '');
      printRow(
        `  ${title}`,
        figures.map((value) => figure(value)),
        remark,
      );
    }
  }
  return allRight;
});
