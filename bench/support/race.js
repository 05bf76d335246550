// Runs queries on both engines in turn, and prints their times.
import { compareRows } from './compare.js';
import { figure, machine, median } from './measure.js';

function printLine(name, ours, theirs, ratio, remark = '') {
  console.log(`${name.padEnd(26)}${ours.padStart(10)}${theirs.padStart(11)}${ratio.padStart(8)}  ${remark}`.trimEnd());
}

const printFigures = (name, ours, theirs, remark) =>
  printLine(name, figure(ours), figure(theirs), figure(ours / theirs, 2), remark);

/** Checks the answer of every run. */
async function race(bulti, duckDb, sql, runs) {
  const [ours, theirs] = [[], []];
  let remark;
  for (let run = 0; run < runs; run++) {
    const actual = await bulti.run(sql);
    const expected = await duckDb.run(sql);
    const { problem, isReordered } = compareRows(actual.rows, expected.rows);
    if (problem) throw new Error(`wrong answer: ${problem}`);
    if (isReordered) remark = 'the same rows in another order';
    ours.push(actual.milliseconds);
    theirs.push(expected.milliseconds);
  }
  return { ours: median(ours), theirs: median(theirs), remark };
}

/** Each query has a `name` and its `sql`. Resolves to whether all the answers agree. */
export async function raceAll(bulti, duckDb, queries, runs) {
  console.log(`${machine()}; ${bulti.cores} cores each; median of ${runs}\n`);
  printLine('query', 'Bulti ms', 'DuckDB ms', 'ratio');
  const total = { ours: 0, theirs: 0, right: 0 };
  for (const { name, sql } of queries) {
    try {
      const { ours, theirs, remark } = await race(bulti, duckDb, sql, runs);
      printFigures(name, ours, theirs, remark);
      total.ours += ours;
      total.theirs += theirs;
      total.right++;
    } catch (error) {
      console.log(`${name.padEnd(26)}FAILED: ${error.message}`);
    }
  }
  printFigures('total', total.ours, total.theirs, `${total.right} of ${queries.length} right`);
  const peaks = await bulti.peaks();
  const [driver, ...executors] = peaks.map((peak) => figure(peak));
  const sum = peaks.reduce((a, b) => a + b);
  printFigures('peak memory, MB', sum, duckDb.peak(), `driver ${driver}, executors ${executors.join(' + ')}`);
  return total.right === queries.length;
}
