// The catalog as it travels to other threads and processes.
import { redactedSql } from '../secrets.js';
import type { CatalogRelation, CatalogState } from '../state.js';
import { rowsOf } from '../stored-files.js';
import type { CatalogImage, TableSize } from './image.js';

const NO_SIZE: TableSize = { bytes: 0, rows: 0 };

const sizes = new WeakMap<CatalogRelation, TableSize>();
const slimStates = new WeakMap<CatalogState, Required<Pick<CatalogImage, 'state' | 'sizes'>>>();

function measured(relation: CatalogRelation | undefined): TableSize {
  if (relation?.kind !== 'managed') return NO_SIZE;
  const size = sizes.get(relation) ?? {
    bytes: relation.files.reduce((bytes, file) => bytes + file.size, 0),
    rows: relation.files.reduce((rows, file) => rows + rowsOf(file), 0),
  };
  sizes.set(relation, size);
  return size;
}

/** What the server itself stores, which is nothing for a view or an external table. */
export const sizeOf = (image: CatalogImage, oid: number): TableSize =>
  image.sizes?.get(oid) ?? measured(image.state.relations.get(oid));

function slimRelation(relation: CatalogRelation): CatalogRelation {
  if (relation.kind === 'view') return { ...relation, sql: redactedSql(relation.sql), bindings: undefined };
  const table = { ...relation, options: {}, analysis: [] };
  return table.kind === 'managed' ? { ...table, files: [] } : { ...table, location: '' };
}

const mapValues = <From, To>(map: ReadonlyMap<number, From>, change: (entry: From) => To): Map<number, To> =>
  new Map([...map].map(([oid, entry]) => [oid, change(entry)]));

/** It has the sizes of tables in place of their files, and no options, locations or password verifiers. */
export function slimImage(image: CatalogImage): CatalogImage {
  if (image.sizes) return image;
  const { relations, roles } = image.state;
  const slim = slimStates.get(image.state) ?? {
    state: {
      ...image.state,
      relations: mapValues(relations, slimRelation),
      roles: mapValues(roles, (role) => ({ ...role, verifiers: [], settings: {} })),
    },
    sizes: mapValues(relations, measured),
  };
  slimStates.set(image.state, slim);
  return { ...image, ...slim };
}
