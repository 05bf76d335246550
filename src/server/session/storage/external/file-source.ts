// The contents of a table that is the files at a location. Every use lists them, but reads only new and changed ones.
import { opendirSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { DataFile } from '../../../../catalog/tables/table.js';
import { isRemote, kindOf, parentPath } from '../../../../exec/storage/index.js';
import { runAside } from '../../../../exec/threads/aside.js';
import { versionKey } from '../data-file.js';
import type { Contents } from '../sources/source.js';
import type { Discovery } from './discovery.js';
import { describeAll, listAll, type Survey, type SurveyListener, type SurveyRequest, versionOf } from './survey.js';

/** What the driver's own thread will do: list this many names, and read this many Parquet footers. */
const MAX_QUICK_ENTRIES = 512;
const MAX_QUICK_FOOTERS = 64;

/** Counts all that lies under a glob's fixed part, since the glob could match any of it. */
function isQuickToList(locations: readonly string[]): boolean {
  let left = MAX_QUICK_ENTRIES - locations.length;
  const fits = (path: string): boolean => {
    const folder = opendirSync(path);
    try {
      for (let entry = folder.readSync(); entry; entry = folder.readSync()) {
        const inner = join(path, entry.name);
        const isFolder = entry.isDirectory() || (entry.isSymbolicLink() && kindOf(inner) === 'folder');
        if (--left < 0 || (isFolder && !fits(inner))) return false;
      }
      return true;
    } finally {
      folder.closeSync();
    }
  };
  const isQuick = (path: string): boolean => {
    const kind = kindOf(path);
    return kind ? kind === 'file' || fits(path) : isQuick(parentPath(path));
  };
  try {
    return left >= 0 && !locations.some(isRemote) && locations.every(isQuick);
  } catch {
    // The listing itself says what is wrong, if it goes there at all.
    return false;
  }
}

const readsAlike = (a: Discovery, b: Discovery): boolean =>
  isDeepStrictEqual([a.columns, a.layout, a.format], [b.columns, b.layout, b.format]);

function collector(before: Contents | undefined): { files: DataFile[]; listener: SurveyListener } {
  const files: DataFile[] = [];
  const known = new Map<string, DataFile>();
  const listener: SurveyListener = (message) => {
    if ('files' in message) {
      for (const file of message.files) files.push(typeof file === 'string' ? (known.get(file) as DataFile) : file);
      return [];
    }
    if (before && readsAlike(before, message.found)) for (const file of before.files) known.set(versionKey(file), file);
    return [...known.keys()];
  };
  return { files, listener };
}

/** Unchanged contents are returned themselves, so that what was worked out from them stays valid. */
export function readFiles(
  request: SurveyRequest,
  signal: AbortSignal,
  before?: Contents,
): Contents | Promise<Contents> {
  const { files, listener } = collector(before);
  if (isQuickToList(request.locations)) {
    const listed = listAll(request.locations);
    const version = versionOf(listed);
    if (version === before?.version) return before;
    if (request.format.name === 'parquet' && listed.length <= MAX_QUICK_FOOTERS) {
      return { ...describeAll(request, listed, listener), files, version };
    }
  }
  const module = new URL('./survey.js', import.meta.url);
  return runAside<Survey | undefined>(module, 'survey', [request, before?.version], { signal, answer: listener }).then(
    (found) => (found ? { ...found, files } : (before as Contents)),
  );
}
