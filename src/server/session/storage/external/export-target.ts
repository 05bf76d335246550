// Where COPY TO writes. Files are made in a hidden folder, and get their names only when all of them are whole.
import { randomUUID } from 'node:crypto';
import { chmodSync, existsSync, realpathSync, rmdirSync, statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { SqlError } from '../../../../catalog/errors.js';
import {
  identify,
  isRemote,
  joinPath,
  kindOf,
  listFolder,
  move,
  parentPath,
  removeTree,
} from '../../../../exec/storage/index.js';
import { createFolder } from '../../../../exec/storage/local.js';
import type { ExportStatement } from '../../../../planner/binder/statements/export.js';
import { ignoringFailure } from '../local-files.js';

const STAGING_PREFIX = '.bulti-';

interface ExportTarget extends Pick<ExportStatement, 'path' | 'isFolder' | 'ifExists'> {
  readonly staging: string;
  /** Those that were made for the hidden folder, outermost first. */
  readonly newFolders: readonly string[];
}

type Wanted = Pick<ExportTarget, 'path' | 'isFolder' | 'ifExists'>;

interface Move {
  readonly from: string;
  readonly to: string;
}

/** With links followed, as far as the path exists. */
function realPath(path: string): string {
  if (isRemote(path)) return path.replace(/\/+$/, '');
  return existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), basename(path));
}

function isWithin(inner: string, outer: string): boolean {
  const separator = isRemote(outer) ? '/' : sep;
  return inner === outer || inner.startsWith(outer.endsWith(separator) ? outer : outer + separator);
}

const entriesOf = (folder: string) => listFolder(folder).filter(({ name }) => !name.startsWith(STAGING_PREFIX));

function checkFree({ path, isFolder, ifExists }: Wanted): void {
  const kind = kindOf(path);
  if (kind === undefined) return;
  if (isFolder !== (kind === 'folder')) throw new SqlError('42809', `"${path}" is a ${kind}`);
  if (!isFolder) {
    // A device or a pipe is refused here.
    identify(path);
    if (ifExists !== 'fail') return;
    throw new SqlError('58P02', `file "${path}" already exists`, { hint: 'The option OVERWRITE replaces it.' });
  }
  if (ifExists === 'overwrite' || ifExists === 'append' || entriesOf(path).length === 0) return;
  throw new SqlError('58P02', `folder "${path}" is not empty`, {
    hint: 'The option APPEND adds files to it, and OVERWRITE replaces all that it holds.',
  });
}

/** `reserved` are the server's own folders. */
export function prepareTarget(wanted: Wanted, reserved: readonly string[]): ExportTarget {
  const path = realPath(wanted.path);
  const kind = kindOf(path);
  const target = { ...wanted, path, isFolder: wanted.isFolder || kind === 'folder' };
  if (reserved.map(realPath).some((own) => isWithin(path, own) || isWithin(own, path))) {
    throw new SqlError('42501', `cannot write to "${wanted.path}": it is in the data directory, or holds it`);
  }
  checkFree(target);
  // A folder that is there may be a mount point, or the only place that we may write.
  const isInside = kind === 'folder' || (target.isFolder && isRemote(path));
  const staging = joinPath(isInside ? path : parentPath(path), STAGING_PREFIX + randomUUID());
  return { ...target, staging, newFolders: isRemote(path) ? [] : createFolder(staging) };
}

const filesUnder = (folder: string): string[] =>
  listFolder(folder).flatMap(({ path, isFolder }) => (isFolder ? filesUnder(path) : [path]));

export function discard({ staging, newFolders }: ExportTarget): void {
  removeTree(staging);
  // This succeeds only where nothing was published.
  for (const folder of newFolders.toReversed()) ignoringFailure(() => rmdirSync(folder));
}

/** Gives the files their names, and what `OVERWRITE` replaces a place in the hidden folder. */
function movesFor({ path, staging, ifExists }: ExportTarget, written: readonly string[]): Move[] {
  const old = ifExists === 'overwrite' && !isRemote(path) ? entriesOf(path) : [];
  return [
    ...old.map(({ name, path: from }) => ({ from, to: joinPath(staging, '.replaced', name) })),
    ...written.map((from) => ({ from, to: path + from.slice(staging.length) })),
  ];
}

/** `written` are the files that count: a task that was tried twice may have left others. */
export function publish(target: ExportTarget, written: readonly string[]): void {
  const { path, staging, isFolder, ifExists } = target;
  const moved: Move[] = [];
  let replaced: string[] = [];
  try {
    checkFree(target);
    if (!isFolder) {
      if (!isRemote(path) && existsSync(path)) chmodSync(written[0], statSync(path).mode & 0o777);
      move(written[0], path);
    } else if (!isRemote(path) && kindOf(path) === undefined) {
      const kept = new Set(written);
      for (const file of filesUnder(staging)) if (!kept.has(file)) removeTree(file);
      move(staging, path);
    } else {
      // To move an object is to copy it, so old ones stay where they are until the new ones are there.
      if (ifExists === 'overwrite' && isRemote(path)) {
        replaced = entriesOf(path).flatMap((entry) => (entry.isFolder ? filesUnder(entry.path) : [entry.path]));
      }
      for (const step of movesFor(target, written)) {
        move(step.from, step.to);
        moved.push(step);
      }
    }
  } catch (error) {
    // If this fails too, the hidden folder stays, with what was to be replaced.
    for (const { from, to } of moved.reverse()) {
      removeTree(from);
      move(to, from);
    }
    discard(target);
    throw error;
  }
  for (const file of replaced) removeTree(file);
  discard(target);
}
