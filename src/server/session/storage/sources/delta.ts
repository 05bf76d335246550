import { SqlError } from '../../../../catalog/errors.js';
import { STORED_ENVIRONMENT } from '../../../../catalog/tables/file-columns.js';
import type { ColumnDefinition, DataFile } from '../../../../catalog/tables/table.js';
import { parseText } from '../../../../catalog/types/text.js';
import { sameType, TIMESTAMPTZ } from '../../../../catalog/types/type.js';
import type { DeltaCommit } from '../../../../exec/formats/delta/history.js';
import type { DeltaSnapshot } from '../../../../exec/formats/delta/snapshot.js';
import { invalidOption, refuseOtherOptions } from '../../../../exec/formats/options.js';
import { runAside } from '../../../../exec/threads/aside.js';
import type { AsOf } from '../../../../planner/binder/statement.js';
import { absoluteLocation } from '../listing.js';
import type { Contents, SourceQuery, TableSource } from './source.js';

const deltaModule = (name: string): URL => new URL(`../../../../exec/formats/delta/${name}.js`, import.meta.url);

function versionWanted({ options, asOf }: SourceQuery): AsOf | undefined {
  refuseOtherOptions(options, ['versionAsOf', 'timestampAsOf'], 'delta');
  const { versionasof: version, timestampasof: time }: Partial<typeof options> = options;
  if ([version, time, asOf].filter((given) => given !== undefined).length > 1) {
    throw new SqlError('42601', 'a version of the Delta table is asked for more than once');
  }
  if (time !== undefined) return { time: parseText(time, TIMESTAMPTZ, STORED_ENVIRONMENT) as bigint };
  if (version === undefined) return asOf;
  if (!/^\d{1,15}$/.test(version)) throw invalidOption('versionAsOf', version, 'the number of a version');
  return { version: Number(version) };
}

/** The log has the say, so declared columns can only repeat it. */
function checkDeclared(declared: readonly ColumnDefinition[], { columns }: Contents, location: string): void {
  const differs = (list: readonly ColumnDefinition[], others: readonly ColumnDefinition[]) =>
    list.find(
      ({ name, type }) =>
        !others.some((other) => other.name.toLowerCase() === name.toLowerCase() && sameType(other.type, type)),
    );
  const odd = differs(declared, columns) ?? differs(columns, declared);
  if (!odd) return;
  throw new SqlError('42804', `column "${odd.name}" is not declared as the Delta table "${location}" has it`, {
    hint: 'Leave the columns out, and they are taken from its log.',
  });
}

export const deltaSource: TableSource = {
  async read(query, { signal, before }) {
    const location = absoluteLocation(query.location);
    const files: DataFile[] = [];
    const found = await runAside<DeltaSnapshot | undefined>(
      deltaModule('snapshot'),
      'readSnapshot',
      [location, versionWanted(query), before?.version],
      { signal, answer: (more: DataFile[]) => void files.push(...more) },
    );
    const contents = found ? { ...found, files } : (before as Contents);
    if (query.columns && !query.isStored) checkDeclared(query.columns, contents, location);
    return contents;
  },
};

/** Newest first. */
export const deltaHistory = (location: string, signal: AbortSignal): Promise<DeltaCommit[]> =>
  runAside(deltaModule('history'), 'historyOf', [absoluteLocation(location)], { signal });
