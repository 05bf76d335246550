// Compares two engines' rows, whose values are text or null.
const INTEGER = /^-?\d+$/;
const NUMBER = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i;

/** One engine may divide in decimals, keeping as few as six, where the other uses doubles. */
const ABSOLUTE_ERROR = 1e-6;
const RELATIVE_ERROR = 1e-11;

function sameValue(a, b) {
  if (a === b) return true;
  if (!NUMBER.test(a) || !NUMBER.test(b) || (INTEGER.test(a) && INTEGER.test(b))) return false;
  return Math.abs(a - b) <= Math.max(ABSOLUTE_ERROR, RELATIVE_ERROR * Math.abs(b));
}

const sameRow = (a, b) => a.length === b.length && a.every((value, column) => sameValue(value, b[column]));
const firstMismatch = (actual, expected) => actual.findIndex((row, index) => !sameRow(row, expected[index]));

function byValues(a, b) {
  const column = a.findIndex((value, index) => !sameValue(value, b[index]));
  if (column < 0) return 0;
  const [x, y] = [a[column], b[column]];
  if (x === null || y === null) return x === null ? -1 : 1;
  return (NUMBER.test(x) && NUMBER.test(y) && x - y) || (x < y ? -1 : 1);
}

/** `problem` is set if the rows differ, and `isReordered` if they agree only in another order, as ties may. */
export function compareRows(actual, expected) {
  if (actual.length !== expected.length) return { problem: `${actual.length} rows, not ${expected.length}` };
  if (firstMismatch(actual, expected) < 0) return {};
  const [ours, theirs] = [actual.toSorted(byValues), expected.toSorted(byValues)];
  const at = firstMismatch(ours, theirs);
  return at < 0 ? { isReordered: true } : { problem: `${JSON.stringify(ours[at])}, not ${JSON.stringify(theirs[at])}` };
}
