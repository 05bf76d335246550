// How a system relation gets its rows: a list of items, and for each column a way to read it from one.
import type { Environment } from '../functions/definition.js';
import type { ColumnDefinition } from '../tables/table.js';
import { storageOf } from '../types/storage.js';
import type { SqlType } from '../types/type.js';
import type { Present, Value } from '../types/value.js';
import type { CatalogImage } from './image.js';
import type { SessionFacts } from './relation.js';

/** What a statement's listings are made from. */
export type Viewpoint = Environment & { readonly catalog: CatalogImage; readonly sessions?: SessionFacts };

/** A number serves for a 64-bit column, and undefined for NULL. */
type Cell<Item> = Present | ((item: Item, from: Viewpoint) => Value | undefined);
export type Cells<Item> = Readonly<Record<string, Cell<Item>>>;

export interface Listing<Item = unknown> {
  items(from: Viewpoint): readonly Item[];
  /** A column that is left out is NULL, or if it cannot be, zero, false or empty. */
  readonly cells: Cells<Item>;
  /** Its items change from moment to moment, so they are read once, as the statement is bound. */
  readonly isLive?: true;
}

export type Listings = Readonly<Record<string, Listing>>;

export const listing = <Item>(items: (from: Viewpoint) => readonly Item[], cells: Cells<NoInfer<Item>>): Listing =>
  ({ items, cells }) as Listing;

export const liveListing: typeof listing = (items, cells) => ({ ...listing(items, cells), isLive: true });

/** A `timestamptz` from milliseconds since 1970. */
export const microsOf = (time: number | undefined): bigint | null =>
  time === undefined ? null : BigInt(Math.round(time * 1000));

/** For rows that never change, each given by its columns' names. */
export function fixedListing(rows: readonly Readonly<Record<string, Value>>[], shared: Cells<unknown> = {}): Listing {
  const names = new Set(rows.flatMap((row) => Object.keys(row)));
  const own = [...names].map((name) => [name, (row: (typeof rows)[number]) => row[name]] as const);
  return listing(() => rows, { ...shared, ...Object.fromEntries(own) });
}

function zeroOf(type: SqlType): Present {
  const storage = storageOf(type);
  if (storage === 'slice') return type.kind === 'array' ? [] : '';
  return storage === 'i8' ? false : storage === 'i64' ? 0n : 0;
}

export function columnReader({ cells }: Listing, column: ColumnDefinition, from: Viewpoint): (item: unknown) => Value {
  const absent = column.notNull ? zeroOf(column.type) : null;
  const isWide = storageOf(column.type) === 'i64';
  const fit = (value: Value | undefined): Value =>
    isWide && typeof value === 'number' ? BigInt(value) : (value ?? absent);
  const cell = Object.hasOwn(cells, column.name) ? cells[column.name] : undefined;
  if (typeof cell === 'function') return (item) => fit(cell(item, from));
  const constant = fit(cell);
  return () => constant;
}
