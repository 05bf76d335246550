// Lists a location and describes its files. It blocks, so it runs on a side thread unless there is little to do.
import { createHash } from 'node:crypto';
import type { DataFile, StorageFormat } from '../../../../catalog/tables/table.js';
import { fileFormat } from '../../../../exec/formats/index.js';
import { joinPath, kindOf, withFootersAhead } from '../../../../exec/storage/index.js';
import { describeFile, type TableShape, versionKey } from '../data-file.js';
import { type ListedFile, listFiles } from '../listing.js';
import { type Declared, discover, type Discovery } from './discovery.js';

/** No message to the driver takes it long to read. */
const FILES_PER_MESSAGE = 256;

export type SurveyRequest = { readonly locations: readonly string[]; readonly format: StorageFormat } & (
  { readonly shape: TableShape } | { readonly declared: Declared }
);

export interface Survey extends Discovery {
  /** Equal for two listings of the same files. */
  readonly version: string;
}

/** A file is given by its `versionKey` if the asker has it already. */
type SurveyMessage = { readonly found: Discovery } | { readonly files: readonly (DataFile | string)[] };

/** Answers `found` with the `versionKey`s of the files that it has described in that way. */
export type SurveyListener = (message: SurveyMessage) => readonly string[];

export function listAll(locations: readonly string[]): ListedFile[] {
  return locations.length === 1 ? listFiles(locations[0]) : locations.flatMap((location) => listFiles(location));
}

export function versionOf(listed: readonly ListedFile[]): string {
  const hash = createHash('sha256');
  for (const file of listed) hash.update(versionKey(file));
  return hash.digest('base64');
}

/** A Delta table's folder also has the files of its past versions, so as plain Parquet it shows deleted rows. */
function withDeltaNotices(found: Discovery, locations: readonly string[], listed: readonly ListedFile[]): Discovery {
  if (found.format.name !== 'parquet') return found;
  const files = new Set(listed.map(({ path }) => path));
  const notices = locations
    .filter((location) => !files.has(location) && !location.includes('*'))
    .filter((location) => kindOf(joinPath(location, '_delta_log')) === 'folder')
    .map(
      (location) =>
        `"${location}" is a Delta table, whose Parquet files include deleted rows; read it with read_delta or USING delta`,
    );
  return notices.length > 0 ? { ...found, notices: [...(found.notices ?? []), ...notices] } : found;
}

export function describeAll(request: SurveyRequest, listed: readonly ListedFile[], tell: SurveyListener): Discovery {
  const { locations, format } = request;
  const found =
    'shape' in request
      ? { ...request.shape, format }
      : withDeltaNotices(discover(locations.join('", "'), listed, format, request.declared), locations, listed);
  const known = new Set(tell({ found }));
  const fresh = listed.filter((file) => !known.has(versionKey(file)));
  const ahead = (fileFormat(format.name).hasFooter ? withFootersAhead(fresh) : fresh)[Symbol.iterator]();
  try {
    for (let first = 0; first < listed.length; first += FILES_PER_MESSAGE) {
      const keys = listed.slice(first, first + FILES_PER_MESSAGE).map(versionKey);
      tell({
        files: keys.map((key) => (known.has(key) ? key : describeFile(ahead.next().value, found, found.format))),
      });
    }
  } finally {
    ahead.return?.();
  }
  return found;
}

/** Undefined when the files are those of the version before. */
export function survey(request: SurveyRequest, before: string | undefined, tell: SurveyListener): Survey | undefined {
  const listed = listAll(request.locations);
  const version = versionOf(listed);
  return version === before ? undefined : { ...describeAll(request, listed, tell), version };
}
