import type { FileColumnDefinition } from '../../../../catalog/tables/table.js';
import { typeName } from '../../../../catalog/types/names.js';
import { isNested, type SqlType } from '../../../../catalog/types/type.js';
import { named, widens } from '../../columns/matching.js';
import { FileFault, notSupported } from '../../errors.js';
import type { Field } from './schema.js';

export function readable(field: Field): Field {
  if (field.refused) throw notSupported(field.refused);
  return field;
}

/** Finds a struct's field by its place first, since Arrow allows one name twice. */
export function placeOf(fields: readonly Field[], name: string, place: number): number {
  return fields[place]?.name === name ? place : fields.indexOf(named(fields, name) as Field);
}

function fits({ layout, type, children }: Field, wanted: SqlType): boolean {
  if (layout === 'none') return true;
  if (!isNested(wanted)) return widens(type, wanted);
  if (type.kind !== wanted.kind) return false;
  if (wanted.kind === 'array') return fits(children[0], wanted.element);
  if (wanted.kind === 'map') return [wanted.key, wanted.value].every((part, i) => fits(children[0].children[i], part));
  return wanted.fields.every((each, place) => {
    const stored: Field | undefined = children[placeOf(children, each.field, place)];
    return !stored || fits(stored, each.type);
  });
}

/** The place among the fields of a table's column, or -1 if the file has only NULLs for it. */
export function matchField(fields: readonly Field[], wanted: FileColumnDefinition): number {
  const field = named(fields, wanted.name);
  if (!field || readable(field).layout === 'none') return -1;
  if (fits(field, wanted.type)) return fields.indexOf(field);
  throw new FileFault(`it is ${typeName(field.type)}, which cannot be read as ${typeName(wanted.type)}`, '42804');
}
