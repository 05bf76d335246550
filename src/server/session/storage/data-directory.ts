import { closeSync, existsSync, fsyncSync, mkdirSync, openSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { SqlError } from '../../../catalog/errors.js';
import { type Lock, tryLock } from '../../../metastore/lock.js';
import { Metastore } from '../../../metastore/metastore.js';
import { Warehouse } from './warehouse.js';

export const METASTORE_FILE = 'metastore.db';
export const WAREHOUSE_FOLDER = 'warehouse';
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
  const first = mkdirSync(path, { recursive: true, mode: 0o700 });
  for (let created = path; first !== undefined && created.length >= first.length; created = dirname(created)) {
    const parent = openSync(dirname(created), 'r');
    fsyncSync(parent);
    closeSync(parent);
  }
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
  }

  static open(written: string): DataDirectory {
    const path = resolve(written);
    if (existsSync(join(path, UNFINISHED_BACKUP_FILE))) throw new SqlError('58030', `${path} is a backup that was not finished`);
    const warehouse = new Warehouse(join(path, WAREHOUSE_FOLDER));
    const lock = attempt(`use the data directory ${path}`, () => {
      createDurably(warehouse.root);
      return tryLock(join(path, '.lock'));
    });
    if (!lock) throw new SqlError('55006', `the data directory ${path} is locked by another Bulti process`);
    try {
      const file = join(path, METASTORE_FILE);
      // A new metastore would know none of these tables, and their files would be removed as leftovers.
      const open = () => Metastore.open(file, { mustExist: warehouse.tableOids().length > 0 });
      return new DataDirectory(path, lock, attempt(`open the metastore ${file}`, open), warehouse);
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  close(): void {
    this.metastore.close();
    this.lock.release();
  }
}
