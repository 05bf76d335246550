// Works out the files of one version by playing the log's actions in order.
import { isAbsolute } from 'node:path';
import { isRemote, joinPath } from '../../storage/index.js';
import { ensure, FileFault, notSupported } from '../errors.js';
import { actionsIn, type Fields, inLogFile, isFields } from './actions.js';
import type { LogFiles, LogSegment } from './log-files.js';
import { checkProtocol, type DeltaSchema, schemaOf } from './schema.js';

/** An action, and the file of the log that has it. */
interface Logged {
  readonly action: Fields;
  readonly origin: string;
}

function decoded(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    throw new FileFault(`the path "${uri}" is not a URI`);
  }
}

/** A path in a log is a URI, and is relative unless the file lies outside the table. */
export function resolvePath(uri: string, base: string): string {
  const [prefix = '', scheme] = /^(file(?=:\/)|[a-z][a-z\d+.-]*(?=:\/\/)):(?:\/\/)?/i.exec(uri) ?? [];
  const path = decoded(uri.slice(prefix.length));
  ensure(path !== '' && !path.includes('\0'), 'an action has no path');
  if (scheme === undefined && !isAbsolute(path)) return joinPath(base, path);
  if (/^s3[an]?$/i.test(scheme)) return `s3://${path}`;
  if (scheme !== undefined && scheme !== 'file') throw notSupported(`a file at ${scheme}://`);
  // Whoever can write to a bucket must not thereby read the server's disk.
  if (isRemote(base) || !isAbsolute(path)) throw notSupported(`the file "${uri}", in another store than the table,`);
  return path;
}

export function deletionVectorId({ deletionVector }: Fields): string {
  if (!isFields(deletionVector)) return '';
  const { storageType, pathOrInlineDv, offset } = deletionVector;
  return JSON.stringify([storageType, pathOrInlineDv, offset]);
}

function pathIn({ path }: Fields): string {
  ensure(typeof path === 'string', 'an action has no path');
  return path;
}

export function replay(log: LogFiles, segment: LogSegment): { schema: DeltaSchema; adds: Iterable<Logged> } {
  const adds = new Map<string, Logged>();
  let protocol: Logged | undefined;
  let metaData: Logged | undefined;
  const sidecars: string[] = [];

  const play = (origin: string, isCheckpoint: boolean): void =>
    inLogFile(origin, () => {
      for (const line of actionsIn(origin)) {
        const { add, remove, sidecar } = line;
        if (isFields(line.protocol)) protocol = { action: line.protocol, origin };
        if (isFields(line.metaData)) metaData = { action: line.metaData, origin };
        if (isFields(add)) adds.set(decoded(pathIn(add)), { action: add, origin });
        if (isFields(sidecar) && isCheckpoint)
          sidecars.push(resolvePath(pathIn(sidecar), joinPath(log.folder, '_sidecars')));
        if (!isFields(remove) || isCheckpoint) continue;
        // One commit may add a file with a new deletion vector, and remove it with its old one, in either order.
        const path = decoded(pathIn(remove));
        const added = adds.get(path);
        if (added && deletionVectorId(added.action) === deletionVectorId(remove)) adds.delete(path);
      }
    });
  for (const path of segment.checkpoint) play(path, true);
  for (const path of new Set(sidecars)) play(path, true);
  for (const path of segment.commits) play(path, false);

  const found = (logged: Logged | undefined, name: string): Logged =>
    inLogFile(segment.checkpoint[0] ?? segment.commits[0], () => {
      ensure(logged, `it has no ${name} action`);
      return logged;
    });
  const [rules, table] = [found(protocol, 'protocol'), found(metaData, 'metaData')];
  const mayBeMapped = inLogFile(rules.origin, () => checkProtocol(rules.action, log.table));
  return { schema: inLogFile(table.origin, () => schemaOf(table.action, mayBeMapped)), adds: adds.values() };
}
