import type { VersionRecord } from '../../metastore/records.js';
import type { Versions } from '../../metastore/versions.js';
import { SqlError } from '../errors.js';
import { displayName, type ManagedTable } from '../state.js';
import { pathFrom } from '../stored/files.js';
import { loadVersion } from '../stored/versions.js';

/** The committed versions of managed tables. They are read from the metastore when asked for, and take no memory. */
export class History {
  constructor(
    private readonly versions: Versions,
    private readonly dataDirectory: string,
  ) {}

  /** Newest first. */
  of({ oid }: ManagedTable): VersionRecord[] {
    return this.versions.history(oid);
  }

  /** A time is in microseconds since 1970. */
  tableAt(table: ManagedTable, at: { readonly version: number } | { readonly time: bigint }): ManagedTable {
    const history = this.of(table);
    const found = history.find(({ version, committedAt }) =>
      'version' in at ? version === at.version : BigInt(committedAt) * 1000n <= at.time,
    );
    if (found)
      return { ...table, ...loadVersion(table, found.version, this.versions, this.dataDirectory), analysis: [] };
    const [latest, oldest] = [history[0], history.at(-1)];
    const wanted = 'version' in at ? `version ${at.version}` : 'version as old as that';
    throw new SqlError('22023', `table "${displayName(table)}" has no ${wanted}`, {
      detail: oldest
        ? `It has versions ${oldest.version} to ${latest.version}, the first from ${new Date(oldest.committedAt).toISOString()}.`
        : 'A table that is temporary, or not yet committed, has no versions.',
    });
  }

  /** The files that some version of some table has. */
  allFiles(): string[] {
    return this.versions.allPaths().map((path) => pathFrom(path, this.dataDirectory));
  }

  /** The files that only the versions before `oldest` have. */
  filesBefore({ oid }: ManagedTable, oldest: number): string[] {
    return this.versions.pathsBefore(oid, oldest).map((path) => pathFrom(path, this.dataDirectory));
  }
}
