// Which files of `_delta_log` make up a version of a table.
import { SqlError } from '../../../catalog/errors.js';
import { joinPath, kindOf, listFolder } from '../../storage/index.js';

const COMMIT = /^(\d{20})\.json$/;
const WHOLE_CHECKPOINT = /^(\d{20})\.checkpoint\.(?:parquet|[\da-f-]{36}\.(?:json|parquet))$/i;
const CHECKPOINT_PART = /^(\d{20})\.checkpoint\.(\d{10})\.(\d{10})\.parquet$/;

export interface LogFiles {
  readonly table: string;
  readonly folder: string;
  /** By version, oldest first. */
  readonly commits: ReadonlyMap<number, string>;
  /** Only those that have all of their parts. */
  readonly checkpoints: ReadonlyMap<number, readonly string[]>;
  readonly latest: number;
}

export interface LogSegment {
  readonly checkpoint: readonly string[];
  readonly commits: readonly string[];
}

/** `_last_checkpoint` and compacted logs only spare work, so they are passed over. */
export function listLog(table: string): LogFiles {
  const folder = joinPath(table, '_delta_log');
  const commits = new Map<number, string>();
  const checkpoints = new Map<number, string[]>();
  const partsSoFar = new Map<string, string[]>();
  for (const { name, path } of kindOf(folder) === 'folder' ? listFolder(folder) : []) {
    const version = Number(name.slice(0, 20));
    if (COMMIT.test(name)) commits.set(version, path);
    if (WHOLE_CHECKPOINT.test(name)) checkpoints.set(version, [path]);
    const [, , part, count] = (CHECKPOINT_PART.exec(name) ?? []).map(Number);
    if (!(part >= 1 && part <= count)) continue;
    const parts = partsSoFar.get(`${version} ${count}`) ?? [];
    partsSoFar.set(`${version} ${count}`, parts);
    if (parts.push(path) === count) checkpoints.set(version, parts);
  }
  const latest = [...commits.keys(), ...checkpoints.keys()].reduce((a, b) => Math.max(a, b), -1);
  if (latest >= 0) return { table, folder, commits, checkpoints, latest };
  throw new SqlError('58P01', `there is no Delta table at "${table}": it has no commit in _delta_log`);
}

export function segmentOf({ table, folder, commits, checkpoints, latest }: LogFiles, version: number): LogSegment {
  if (version > latest) {
    throw new SqlError('22023', `the Delta table "${table}" has no version ${version}`, {
      hint: `The latest is ${latest}.`,
    });
  }
  const needed: string[] = [];
  for (let at = version; at >= 0; at--) {
    const checkpoint = checkpoints.get(at);
    if (checkpoint) return { checkpoint, commits: needed.reverse() };
    const commit = commits.get(at);
    if (commit === undefined) {
      const path = joinPath(folder, `${String(at).padStart(20, '0')}.json`);
      throw new SqlError('58P01', `version ${version} of the Delta table needs the file "${path}", which is gone`);
    }
    needed.push(commit);
  }
  return { checkpoint: [], commits: needed.reverse() };
}
