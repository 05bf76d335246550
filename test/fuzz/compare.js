// Compares two answers. A verdict is { difference } in words, or { excuses }: the names of the rules that it took.
import { excuseForCell, excuseForFailure, excuseForModifier, withoutTrailingZeros } from './excuses.js';

const NUMERIC_OID = 1700;

export const showAnswer = (answer) =>
  answer.code ? `ERROR ${answer.code} ${answer.message}` : `${answer.rows.length} rows`;

/** Where PostgreSQL declares no length or precision, any will do. */
const modifiersDiffer = (ours, theirs) => theirs.modifier >= 0 && theirs.modifier !== ours.modifier;

function columnDifference(query, ours, theirs) {
  if (ours.length !== theirs.length) return `${ours.length} columns, not ${theirs.length}`;
  const at = theirs.findIndex(
    (column, i) =>
      column.name !== ours[i].name ||
      column.oid !== ours[i].oid ||
      (modifiersDiffer(ours[i], column) && !excuseForModifier(query, column)),
  );
  return at < 0 ? undefined : `column ${at + 1} is ${JSON.stringify(ours[at])}, not ${JSON.stringify(theirs[at])}`;
}

/** Rows in an order that no excusable difference changes. */
function aligned(query, { columns, rows }) {
  if (query.isOrdered) return rows;
  const cellKey = (cell, i) => (cell !== null && columns[i].oid === NUMERIC_OID ? withoutTrailingZeros(cell) : cell);
  const keyed = rows.map((row) => {
    const exact = row.map((cell, i) => (query.outputs[i].inexact ? null : cellKey(cell, i)));
    const inexact = row.find((_, i) => query.outputs[i].inexact);
    return { row, key: JSON.stringify(exact), rest: Number(inexact ?? -Infinity) };
  });
  return keyed.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : a.rest - b.rest || 0)).map(({ row }) => row);
}

function compareRows(query, ours, theirs) {
  if (ours.rows.length !== theirs.rows.length) return { difference: `${showAnswer(ours)}, not ${showAnswer(theirs)}` };
  const [ourRows, theirRows] = [aligned(query, ours), aligned(query, theirs)];
  const excuses = new Set(
    theirs.columns
      .filter((column, i) => modifiersDiffer(ours.columns[i], column))
      .map((column) => excuseForModifier(query, column)),
  );
  for (const [r, row] of ourRows.entries()) {
    for (const [c, cell] of row.entries()) {
      if (cell === theirRows[r][c]) continue;
      const excuse = excuseForCell({
        query,
        output: query.outputs[c],
        oid: theirs.columns[c].oid,
        ours: cell,
        theirs: theirRows[r][c],
      });
      if (!excuse)
        return { difference: `column ${c + 1} of ${JSON.stringify(row)}, not ${JSON.stringify(theirRows[r])}` };
      excuses.add(excuse);
    }
  }
  return { excuses: [...excuses] };
}

/** Each side is { engine, answer }. */
export async function compare(query, ours, theirs) {
  if (ours.answer.code || theirs.answer.code) {
    if (ours.answer.code === theirs.answer.code) return { excuses: [] };
    const excuse = await excuseForFailure(query, ours, theirs);
    return excuse
      ? { excuses: [excuse] }
      : { difference: `${showAnswer(ours.answer)}, not ${showAnswer(theirs.answer)}` };
  }
  const difference = columnDifference(query, ours.answer.columns, theirs.answer.columns);
  return difference ? { difference } : compareRows(query, ours.answer, theirs.answer);
}
