// The catalog as it travels to other threads and processes.
import { redacted, redactedSql } from '../secrets.js';
import type { CatalogRelation, CatalogState, View } from '../state.js';
import { rowsOf } from '../stored/files.js';
import { sourcesOf } from '../views/sources.js';
import { viewText } from '../views/text.js';
import type { CatalogImage, TableSize } from './image.js';
import { queryNamesOf } from './view-query.js';

const NO_SIZE: TableSize = { bytes: 0, rows: 0 };

const sizes = new WeakMap<CatalogRelation, TableSize>();
const slimStates = new WeakMap<CatalogState, Required<Pick<CatalogImage, 'state' | 'sizes'>>>();

function measured(relation: CatalogRelation | undefined): TableSize {
  if (relation?.kind !== 'managed') return NO_SIZE;
  const size = sizes.get(relation) ?? {
    bytes: relation.files.reduce((bytes, file) => bytes + file.size, relation.held?.bytes ?? 0),
    rows: relation.files.reduce((rows, file) => rows + rowsOf(file), relation.held?.rows ?? 0),
  };
  sizes.set(relation, size);
  return size;
}

/** What the server itself stores, which is nothing for a view or an external table. */
export const sizeOf = (image: CatalogImage, oid: number): TableSize =>
  image.sizes?.get(oid) ?? measured(image.state.relations.get(oid));

/** Hiding a secret moves the places that the sources point at, so their names are put in first. */
function slimView(view: View, image: CatalogImage): View {
  const queryNames = queryNamesOf(view);
  if (redactedSql(view.sql) === view.sql) return { ...view, bindings: { sources: sourcesOf(view), queryNames } };
  const sources = sourcesOf(view).map((source) => ({ ...source, mentions: [] }));
  return { ...view, sql: redactedSql(viewText(view, { ...image, lookupPath: [] })), bindings: { sources, queryNames } };
}

function slimRelation(relation: CatalogRelation, image: CatalogImage): CatalogRelation {
  if (relation.kind === 'view') return slimView(relation, image);
  const table = { ...relation, options: {} };
  return table.kind === 'managed' ? { ...table, files: [], held: undefined } : { ...table, location: '' };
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
      relations: mapValues(relations, (relation) => slimRelation(relation, image)),
      roles: mapValues(roles, (role) => ({
        ...role,
        verifiers: role.verifiers.map(() => ''),
        settings: redacted(role.settings),
      })),
    },
    sizes: mapValues(relations, measured),
  };
  slimStates.set(image.state, slim);
  return { ...image, ...slim };
}
