import { writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { SqlError } from '../../../../catalog/errors.js';
import type { FileIdentity } from '../../../../catalog/tables/table.js';
import { log, withoutSecrets } from '../../../../exec/log.js';
import { joinPath } from '../../../../exec/storage/paths.js';
import type * as S3 from '../../../../exec/storage/s3/client.js';
import type { S3Config } from '../../../../exec/storage/s3/config.js';
import { MAX_SPAN_BYTES, spansFor } from '../../../../exec/storage/s3/spans.js';
import { Warehouse } from './warehouse.js';
import type { WarehouseLink } from './warehouse-link.js';

const OWNER_OBJECT = '_owner';
const CLOSING_MILLISECONDS = 3000;

const client = (): Promise<typeof S3> => import('../../../../exec/storage/s3/client.js');

/** A warehouse under a prefix that is this data directory's alone. Its requests are made on the driver's thread. */
export class S3Warehouse extends Warehouse {
  private readonly closing = new AbortController();
  /** One after another, so that they leave connections for statements. */
  private removals = Promise.resolve();

  constructor(
    dataDirectory: string,
    private readonly link: WarehouseLink,
    private readonly config: S3Config,
  ) {
    super(dataDirectory, joinPath(link.location, link.id));
  }

  async put(path: string, pieces: AsyncIterable<Uint8Array>, signal: AbortSignal): Promise<void> {
    await (await client()).putStream(signal, this.config, path, pieces);
  }

  async seal(directory: string, paths: readonly string[]): Promise<void> {
    const kept = new Set(paths);
    this.inBackground(async (s3, signal) => {
      await s3.abortUploads(signal, this.config, `${directory}/`).catch(() => undefined);
      await s3.remove(signal, this.config, await this.pathsUnder(directory, kept));
    });
  }

  removeWrite(directory: string): void {
    this.inBackground((s3, signal) => s3.removeTree(signal, this.config, directory));
  }

  removeTable(oid: number): void {
    this.removeWrite(this.folderOf(oid));
  }

  removeFiles(paths: readonly string[]): void {
    this.inBackground((s3, signal) => s3.remove(signal, this.config, paths));
  }

  async close(): Promise<void> {
    const timer = setTimeout(() => this.closing.abort(), CLOSING_MILLISECONDS);
    await this.removals;
    clearTimeout(timer);
  }

  protected async removeAllBut(paths: readonly string[]): Promise<void> {
    try {
      await this.claim(paths.length > 0);
      const s3 = await client();
      await s3.abortUploads(undefined, this.config, `${this.root}/`).catch(() => undefined);
      this.removeFiles(await this.pathsUnder(this.root, new Set(paths)));
    } catch (error) {
      const { code, message, details } = SqlError.from(error);
      throw new SqlError(code, `cannot use the warehouse: ${message}${details.hint ? `. ${details.hint}` : ''}`);
    }
  }

  protected async copyFile(path: string, localPath: string, signal: AbortSignal): Promise<void> {
    const file = await (await client()).identify(signal, this.config, path);
    if (!file) throw new SqlError('58P01', `could not read S3 object "${path}": no such object`);
    await writeFile(localPath, this.bytesOf(file, signal));
  }

  /** A copy of the data directory has the same prefix, and would take the original's newer files for leftovers. */
  private async claim(hasFiles: boolean): Promise<void> {
    const s3 = await client();
    const path = joinPath(this.base, OWNER_OBJECT);
    const object = await s3.identify(undefined, this.config, path);
    if (!object) {
      const isThere =
        !hasFiles || (await s3.list(undefined, this.config, `${this.root}/`, { limit: 1 })).files.length > 0;
      if (!isThere) throw new SqlError('58P01', `its files are not at "${this.root}" on ${this.config.endpoint}`);
      const text = `${this.link.fingerprint}\n${hostname()}:${this.dataDirectory}\n`;
      return s3.put(undefined, this.config, path, new TextEncoder().encode(text).slice().buffer);
    }
    const chunks: Uint8Array[] = [];
    for await (const chunk of this.bytesOf(object)) chunks.push(chunk);
    const [fingerprint, place] = Buffer.concat(chunks).toString().split('\n');
    if (fingerprint === this.link.fingerprint) return;
    throw new SqlError('55006', `it belongs to the data directory that was made at ${place}, of which this is a copy`, {
      hint: `If that one is never to be used again, delete the object ${path} and start again.`,
    });
  }

  private async *bytesOf(file: FileIdentity, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    const s3 = await client();
    for (const span of spansFor([{ position: 0, bytes: file.size }], file.size, MAX_SPAN_BYTES)) {
      yield new Uint8Array(await s3.read(signal, this.config, file, span));
    }
  }

  private async pathsUnder(folder: string, except: ReadonlySet<string>): Promise<string[]> {
    const { files } = await (await client()).list(this.closing.signal, this.config, `${folder}/`);
    return files.map(({ path }) => path).filter((path) => !except.has(path));
  }

  /** What cannot be removed now is tried again at the next start. */
  private inBackground(remove: (s3: typeof S3, signal: AbortSignal) => Promise<void>): void {
    const { signal } = this.closing;
    this.removals = this.removals
      .then(async () => remove(await client(), signal))
      .catch((error: Error) => {
        if (!signal.aborted)
          log.write('error', 'files are left in the warehouse until the next start', {
            error: withoutSecrets(error.message),
          });
      });
  }
}
