import { displayName, type Table } from '../../../catalog/state.js';
import { fileStatistics, withAnalysis } from '../../../catalog/tables/statistics.js';
import type { TableSnapshot } from '../../../catalog/tables/table.js';

function once<Result>(compute: () => Result): () => Result {
  let result: Result | undefined;
  return () => (result ??= compute());
}

/** Files and statistics are found when first asked for: an INSERT or a Describe needs neither. */
export function lazySnapshot(
  table: Table,
  findFiles: () => TableSnapshot['files'],
  cache: TableSnapshot['cache'],
  format?: TableSnapshot['format'],
): TableSnapshot {
  const { columns, layout, analysis } = table;
  const files = once(findFiles);
  const statistics = once(() => withAnalysis(fileStatistics(files(), columns.length), columns, analysis));
  return {
    name: displayName(table),
    columns,
    layout,
    cache,
    format,
    entry: {
      schema: table.schema,
      name: table.name,
      isManaged: table.kind === 'managed',
      analyzedRows: analysis.at(0)?.rows,
    },
    get files() {
      return files();
    },
    get statistics() {
      return statistics();
    },
  };
}
