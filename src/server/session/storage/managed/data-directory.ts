import { closeSync, existsSync, fsyncSync, openSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { SqlError } from '../../../../catalog/errors.js';
import { DEFAULT_SETTINGS } from '../../../../catalog/settings/settings.js';
import type { StorageSettings } from '../../../../catalog/settings/storage.js';
import { makeFolders } from '../../../../exec/storage/make-folders.js';
import { normalS3Path } from '../../../../exec/storage/s3/address.js';
import { s3Config } from '../../../../exec/storage/s3/config.js';
import { type Lock, tryLock } from '../../../../metastore/lock.js';
import { Metastore } from '../../../../metastore/metastore.js';
import { tryToRemove } from '../local-files.js';
import { LocalWarehouse } from './local-warehouse.js';
import { S3Warehouse } from './s3-warehouse.js';
import type { Warehouse } from './warehouse.js';
import { LINK_FILE, readLink, writeLink } from './warehouse-link.js';

export const METASTORE_FILE = 'metastore.db';
export const UNFINISHED_BACKUP_FILE = 'unfinished-backup.db';

function attempt<Result>(what: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new SqlError('58030', `cannot ${what}: ${(error as Error).message}`);
  }
}

/** Creates a folder and those above it, so that they outlast a power cut. */
function createDurably(path: string): void {
  for (const created of makeFolders(path, 0o700)) {
    const parent = openSync(dirname(created), 'r');
    fsyncSync(parent);
    closeSync(parent);
  }
}

/** The setting places a warehouse that has no files yet. After that the data directory knows the place by itself. */
function warehouseOf(local: LocalWarehouse, metastore: Metastore, settings: StorageSettings): Warehouse {
  const path = local.dataDirectory;
  const wanted = settings['spark.sql.warehouse.dir'] && normalS3Path(settings['spark.sql.warehouse.dir']);
  const read = () => attempt(`read ${join(path, LINK_FILE)}`, () => readLink(path));
  let link = read();
  if (wanted && wanted !== link?.location) {
    if (metastore.versions.allPaths().length > 0) {
      const place = link?.location ?? local.root;
      throw new SqlError('F0000', `spark.sql.warehouse.dir is ${wanted}, but the tables of ${path} are at ${place}`);
    }
    s3Config(settings);
    writeLink(path, wanted);
    link = read();
  }
  return link ? new S3Warehouse(path, link, s3Config(settings)) : local;
}

/** A data directory that this process alone has open. */
export class DataDirectory {
  readonly scratch: string;

  private constructor(
    readonly path: string,
    private readonly lock: Lock,
    readonly metastore: Metastore,
    readonly warehouse: Warehouse,
  ) {
    this.scratch = join(path, 'scratch');
    // Earlier releases kept these here, and may have crashed.
    for (const name of ['cached-views', 'uploads']) tryToRemove(join(this.scratch, name));
  }

  static open(written: string, settings: StorageSettings = DEFAULT_SETTINGS): DataDirectory {
    const path = resolve(written);
    if (existsSync(join(path, UNFINISHED_BACKUP_FILE)))
      throw new SqlError('58030', `${path} is a backup that was not finished`);
    const local = new LocalWarehouse(path);
    const lock = attempt(`use the data directory ${path}`, () => {
      createDurably(local.root);
      return tryLock(join(path, '.lock'));
    });
    if (!lock) throw new SqlError('55006', `the data directory ${path} is locked by another Bulti process`);
    let metastore: Metastore | undefined;
    try {
      const file = join(path, METASTORE_FILE);
      // A new metastore would know none of these tables, and their files would be removed as leftovers.
      const mustExist = local.tableOids().length > 0 || existsSync(join(path, LINK_FILE));
      metastore = attempt(`open the metastore ${file}`, () => Metastore.open(file, { mustExist }));
      return new DataDirectory(path, lock, metastore, warehouseOf(local, metastore, settings));
    } catch (error) {
      metastore?.close();
      lock.release();
      throw error;
    }
  }

  close(): void {
    this.metastore.close();
    this.lock.release();
  }
}
