// Takes a program's own rows to the server.
import { type Select, selectFrom } from './select.js';
import type { Session } from './session.js';
import { castOf, fromText, isBytesType, quoteName, typeText } from './sql-text.js';
import { type Field, textOf, typeOf, type Value } from './values.js';

/** Names, or a type for each name. Whatever is left out is taken from the rows. */
export type LocalSchema = readonly string[] | Readonly<Record<string, string>>;

export interface LocalRows {
  readonly columns: readonly Field[];
  readonly rows: readonly (readonly Value[])[];
}

const MAX_INLINE_VALUES = 500;
const BATCH_CHARACTERS = 4 * 2 ** 20;

export function localRows(given: readonly object[], schema?: LocalSchema): LocalRows {
  const types = Array.isArray(schema) ? undefined : (schema as Readonly<Record<string, string>> | undefined);
  const keys = () => [
    ...new Set(given.flatMap((row) => (Array.isArray(row) ? row.map((_, i) => `_${i + 1}`) : Object.keys(row)))),
  ];
  const names: readonly string[] = Array.isArray(schema) ? schema : types ? Object.keys(types) : keys();
  if (names.length === 0) throw new TypeError('there are no columns: give some rows, or a schema');
  const rows = given.map((row, place): Value[] => {
    if (!Array.isArray(row))
      return names.map((name) => (Object.hasOwn(row, name) ? (row as Record<string, Value>)[name] : null) ?? null);
    if (row.length !== names.length)
      throw new TypeError(`row ${place + 1} has ${row.length} values for ${names.length} columns`);
    return row.map((value) => value ?? null);
  });
  const typeAt = (name: string, i: number): string =>
    types
      ? typeText(types[name])
      : typeOf(
          rows.map((row) => row[i]),
          `column "${name}"`,
        );
  const columns = names.map((name, i) => ({ name, type: typeAt(name, i) }));
  const isMisfit = ({ type }: Field, i: number) =>
    isBytesType(type) && rows.some((row) => row[i] !== null && !(row[i] instanceof Uint8Array));
  const misfit = columns.find(isMisfit);
  if (misfit) throw new TypeError(`column "${misfit.name}" holds bytes, so it takes only a Uint8Array`);
  return { columns, rows };
}

function inline({ columns, rows }: LocalRows): Select {
  const tuples = (rows.length > 0 ? rows : [[]]).map(
    (row) => `(${columns.map(({ type }, i) => castOf(row[i], type)).join(', ')})`,
  );
  const select = selectFrom(`(VALUES ${tuples.join(', ')})`);
  const from = `${select.from} (${columns.map(({ name }) => quoteName(name)).join(', ')})`;
  return { ...select, from, where: rows.length > 0 ? undefined : 'false' };
}

/** Each column goes as an array of text, which is far quicker to read than SQL. */
async function upload({ columns, rows }: LocalRows, session: Session): Promise<Select> {
  const table = session.newName();
  await session.execute(
    `CREATE TEMPORARY TABLE ${table} (${columns.map(({ name, type }) => `${quoteName(name)} ${type}`).join(', ')})`,
  );
  const list = (item: (field: Field, place: number) => string): string =>
    columns.map((field, i) => item(field, i + 1)).join(', ');
  const insert = `INSERT INTO ${table} SELECT ${list(({ type }, i) => fromText(`c${i}`, type))}
    FROM unnest(${list((_, i) => `$${i}::text[]`)}) AS batch (${list((_, i) => `c${i}`)})`;
  for (let next = 0; next < rows.length;) {
    const batch = columns.map((): (string | null)[] => []);
    for (let characters = 0; characters < BATCH_CHARACTERS && next < rows.length; next++) {
      for (const [i, value] of rows[next].entries()) {
        const text = value === null ? null : textOf(value);
        batch[i].push(text);
        characters += (text?.length ?? 0) + 4;
      }
    }
    await session.execute(insert, batch);
  }
  return selectFrom(table);
}

/** A few rows are written into each query. More go once into a temporary table. */
export const selectOfRows = async (local: LocalRows, session: Session): Promise<Select> =>
  local.rows.length * local.columns.length <= MAX_INLINE_VALUES ? inline(local) : upload(local, session);
