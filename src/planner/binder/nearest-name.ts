const MAX_DISTANCE = 3;

/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
  }
  return rows[a.length][b.length];
}

/** The item whose name is likeliest to have been misspelt as `written`, if any is close. */
export function nearest<Item extends { readonly name: string }>(
  written: string,
  items: readonly Item[],
): Item | undefined {
  let best: Item | undefined;
  let least = Math.min(MAX_DISTANCE, Math.floor(written.length / 2)) + 1;
  for (const item of items) {
    if (Math.abs(item.name.length - written.length) >= least) continue;
    const distance = editDistance(written.toLowerCase(), item.name.toLowerCase());
    if (distance < least) [best, least] = [item, distance];
  }
  return best;
}
