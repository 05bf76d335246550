// Where a column's values go in a file: its leaves, and the groups above them, in the standard three-level forms.
import { unsupported } from '../../../../catalog/errors.js';
import type { ColumnDefinition } from '../../../../catalog/tables/table.js';
import { entryType, isNested, type SqlType } from '../../../../catalog/types/type.js';
import { Converted, Logical, MAX_SCHEMA_DEPTH, Repetition } from '../format.js';
import type { Levels } from '../metadata/leaf.js';
import { annotated } from './stored-type.js';
import { binary, type Fields, i32 } from './thrift.js';

export interface Leaf extends ColumnDefinition {
  readonly path: readonly string[];
  /** Its greatest levels, if it is within a nested column. */
  readonly levels?: Levels;
}

export type Layout = Levels & { readonly type: SqlType; readonly element: Fields } & (
    | { readonly leaf: Leaf }
    /** For an array or a map, one repeated group. */
    | { readonly children: readonly Layout[] }
  );

interface Parent extends Levels {
  readonly path: readonly string[];
}

function place(parent: Parent, name: string, repetitionType: number): Parent & { element: Fields } {
  const path = [...parent.path, name];
  if (path.length > MAX_SCHEMA_DEPTH) throw unsupported(`storing column "${path[0]}", which is nested so deeply,`);
  return {
    path,
    definition: parent.definition + Number(repetitionType !== Repetition.required),
    repetition: parent.repetition + Number(repetitionType === Repetition.repeated),
    element: { 3: i32(repetitionType), 4: binary(name) },
  };
}

function group(at: Parent & { element: Fields }, type: SqlType, children: readonly Layout[], notes?: Fields): Layout {
  if (children.length === 0) throw unsupported(`storing a struct with no fields, as in column "${at.path[0]}",`);
  return { ...at, type, children, element: { ...at.element, 5: i32(children.length), ...notes } };
}

function fieldLayout(parent: Parent, { name, type, notNull }: ColumnDefinition): Layout {
  const at = place(parent, name, notNull ? Repetition.required : Repetition.optional);
  if (!isNested(type)) {
    const levels = parent.path.length > 0 ? { definition: at.definition, repetition: at.repetition } : undefined;
    return { ...at, type, leaf: { name, type, notNull: notNull && !levels, path: at.path, levels } };
  }
  if (type.kind === 'struct') {
    const fields = type.fields.map((field) => fieldLayout(at, { name: field.field, type: field.type }));
    return group(at, type, fields);
  }
  if (type.kind === 'array') {
    const list = place(at, 'list', Repetition.repeated);
    const items = group(list, type.element, [fieldLayout(list, { name: 'element', type: type.element })]);
    return group(at, type, [items], annotated(Converted.list, Logical.list));
  }
  const pairs = place(at, 'key_value', Repetition.repeated);
  const key = fieldLayout(pairs, { name: 'key', type: type.key, notNull: true });
  const entries = group(pairs, entryType(type), [key, fieldLayout(pairs, { name: 'value', type: type.value })]);
  return group(at, type, [entries], annotated(Converted.map, Logical.map));
}

export const layoutOf = (column: ColumnDefinition): Layout =>
  fieldLayout({ path: [], definition: 0, repetition: 0 }, column);

/** Depth first, as a schema lists them. */
export const nodesOf = (layout: Layout): Layout[] => [
  layout,
  ...('leaf' in layout ? [] : layout.children.flatMap(nodesOf)),
];

export const leavesOf = (layout: Layout): Leaf[] =>
  nodesOf(layout).flatMap((node) => ('leaf' in node ? node.leaf : []));
