// Finds a Delta table's columns in one of its files. A value is laid out the same whatever its fields are named.
import {
  innerTypes,
  isNested,
  isTimestamp,
  type SqlType,
  structOf,
  withInnerTypes,
} from '../../../catalog/types/type.js';
import { named } from '../columns/matching.js';
import { FileFault } from '../errors.js';
import type { WantedColumn } from '../format.js';
import type { Footer } from '../parquet/metadata/footer.js';
import type { FileColumn, Shape } from '../parquet/metadata/schema.js';
import type { StoredField, StoredParts } from './schema.js';

/** Matches nothing, so the column is read as NULLs. */
const ABSENT = '\0';

const find = <Field extends Pick<FileColumn, 'name' | 'fieldId'>>(
  fields: readonly Field[],
  { name, id }: StoredField,
) => (id === undefined ? named(fields, name) : fields.find(({ fieldId }) => fieldId === id));

/** The log says whether a timestamp is an instant. INT96 cannot, and some writers have it wrong. */
const leafType = (wanted: SqlType, stored: SqlType): SqlType =>
  isTimestamp(wanted) && isTimestamp(stored) ? stored : wanted;

function typeInFile(wanted: SqlType, { fields = [], items = [] }: StoredParts, shape: Shape | undefined): SqlType {
  if (!shape || !isNested(wanted)) return shape ? leafType(wanted, shape.type) : wanted;
  if (wanted.kind === 'struct') {
    return structOf(
      wanted.fields.map(({ type }, i) => {
        const found = shape.kind === 'struct' ? find(shape.fields, fields[i]) : undefined;
        return { field: found?.name ?? ABSENT, type: typeInFile(type, fields[i].inner, found?.shape) };
      }),
    );
  }
  const element = shape.kind === 'list' ? shape.element : undefined;
  const shapes =
    wanted.kind === 'map' && element?.kind === 'struct' ? element.fields.map((field) => field.shape) : [element];
  return withInnerTypes(
    wanted,
    innerTypes(wanted).map((type, i) => typeInFile(type, items[i], shapes[i])),
  );
}

export function columnInFile(footer: Footer, wanted: WantedColumn, stored: StoredField): WantedColumn {
  if (stored.id !== undefined && footer.columns.every(({ fieldId }) => fieldId === undefined)) {
    throw new FileFault('its columns have no ids, by which its table finds them');
  }
  const found = find(footer.columns, stored);
  if (!found || 'refused' in found) return { ...wanted, name: found?.name ?? ABSENT };
  const type =
    'shape' in found ? typeInFile(wanted.type, stored.inner, found.shape) : leafType(wanted.type, found.type);
  return { ...wanted, name: found.name, type };
}
