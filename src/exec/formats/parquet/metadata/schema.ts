// A file's schema is a tree, listed depth first. Only its leaves have values.
import { arrayOf, innerTypes, mapOf, type SqlType, structOf, TEXT } from '../../../../catalog/types/type.js';
import { ensure } from '../../errors.js';
import { Converted, Logical, MAX_SCHEMA_DEPTH, Repetition } from '../format.js';
import { type FlatColumn, flatColumn, type Levels, type Marks } from './leaf.js';
import type { Struct } from './thrift-reader.js';

interface Named {
  readonly name: string;
  /** What a table that renames its columns knows it by. */
  readonly fieldId?: number;
}

/** A part of a nested column. It is NULL where the definition level is below its own. */
export type Shape = { readonly type: SqlType; readonly definition: number } & (
  | { readonly kind: 'leaf'; readonly column: FlatColumn }
  | { readonly kind: 'struct'; readonly fields: readonly (Named & { readonly shape: Shape })[] }
  /** An array or a map. It is empty at its own level, and goes on while the repetition level is `repetition`. */
  | { readonly kind: 'list'; readonly repetition: number; readonly element: Shape }
);

export interface NestedColumn {
  readonly name: string;
  readonly type: SqlType;
  readonly shape: Shape;
}

export interface RefusedColumn {
  readonly name: string;
  /** What it is that we cannot read. */
  readonly refused: string;
}

export type ReadableColumn = FlatColumn | NestedColumn;
export type FileColumn = (ReadableColumn | RefusedColumn) & Named;

interface Node extends Levels {
  readonly element: Struct;
  readonly name: string;
  readonly isRepeated: boolean;
  readonly children: readonly Node[];
  readonly column?: FlatColumn;
}

/** Spoils one column, and leaves those beside it readable. */
class Refusal extends Error {}

const childCount = (element: Struct): number => Math.max(0, element.integer(5) ?? 0);

export function parseSchema(elements: readonly Struct[], marks: Marks): { columns: FileColumn[]; leaves: number } {
  const columns: FileColumn[] = [];
  let next = 1;
  let leaves = 0;
  ensure(elements.length > 0, 'it has no schema');
  for (let remaining = childCount(elements[0]); remaining > 0; remaining--) {
    const [first, firstLeaf] = [next, leaves];
    for (let pending = 1; pending > 0; next++) {
      ensure(next < elements.length, 'its schema is cut short');
      const children = childCount(elements[next]);
      if (children === 0 && elements[next].has(1)) leaves++;
      pending += children - 1;
    }
    columns.push({
      ...parseColumn(elements.slice(first, next), firstLeaf, marks),
      fieldId: elements[first].integer(9),
    });
  }
  return { columns, leaves };
}

function parseColumn(elements: readonly Struct[], firstLeaf: number, marks: Marks): FileColumn {
  const name = elements[0].text(4) ?? '';
  try {
    const root = parseTree(elements, firstLeaf, marks);
    if (root.column && !root.isRepeated) return root.column;
    const shape = fieldShape(root);
    return { name, type: shape.type, shape };
  } catch (thrown) {
    if (thrown instanceof Refusal) return { name, refused: thrown.message };
    throw thrown;
  }
}

function parseTree(elements: readonly Struct[], firstLeaf: number, marks: Marks): Node {
  let next = 0;
  let leaf = firstLeaf;
  const parseNode = (parent: Levels, parentPath: readonly string[]): Node => {
    const element = elements[next++];
    const name = element.text(4) ?? '';
    const path = [...parentPath, name];
    if (path.length > MAX_SCHEMA_DEPTH) throw new Refusal(`nesting deeper than ${MAX_SCHEMA_DEPTH} levels`);
    const isRepeated = element.integer(3) === Repetition.repeated;
    const levels = {
      definition: parent.definition + Number(element.integer(3) !== Repetition.required),
      repetition: parent.repetition + Number(isRepeated),
    };
    const children = Array.from({ length: childCount(element) }, () => parseNode(levels, path));
    const node = { element, name, isRepeated, children, ...levels };
    if (children.length > 0) return node;
    if (!element.has(1)) throw new Refusal('a struct with no fields');
    const column = flatColumn(element, path, leaf++, marks);
    if (typeof column === 'string') throw new Refusal(column);
    return { ...node, column: path.length > 1 || isRepeated ? { ...column, levels } : column };
  };
  return parseNode({ definition: 0, repetition: 0 }, []);
}

function listShape(repeated: Node, element: Shape, type: SqlType = arrayOf(element.type)): Shape {
  return { kind: 'list', type, definition: repeated.definition - 1, repetition: repeated.repetition, element };
}

function structShape({ definition, children }: Node, names = children.map(({ name }) => name)): Shape {
  const fields = children.map((child, i) => ({
    name: names[i],
    fieldId: child.element.integer(9),
    shape: fieldShape(child),
  }));
  const type = structOf(fields.map(({ name, shape }) => ({ field: name, type: shape.type })));
  return { kind: 'struct', type, definition, fields };
}

/** A repeated field that no annotation speaks of is a list. */
const fieldShape = (node: Node): Shape => (node.isRepeated ? listShape(node, valueShape(node)) : valueShape(node));

/** Of one occurrence of a node. */
function valueShape(node: Node): Shape {
  const { element, column, children, definition } = node;
  if (column) return { kind: 'leaf', type: column.type, definition, column };
  const is = (logical: number, ...older: number[]) =>
    element.struct(10)?.has(logical) || older.includes(element.integer(6) ?? -1);
  if (is(Logical.variant)) throw new Refusal('type variant');
  const [repeated] = children;
  if (children.length > 1 || !repeated.isRepeated) return structShape(node);
  if (is(Logical.list, Converted.list)) return listShape(repeated, elementShape(node, repeated));
  const isMap = is(Logical.map, Converted.map, Converted.mapKeyValue) && [1, 2].includes(repeated.children.length);
  if (!isMap) return structShape(node);
  const entry = structShape(repeated, ['key', 'value']);
  const [key, value = TEXT] = innerTypes(entry.type);
  return listShape(repeated, entry, mapOf(key, value));
}

/** In the older forms of a list, which the format tells by these signs, the repeated field is itself the element. */
function elementShape(list: Node, repeated: Node): Shape {
  const { children, name } = repeated;
  const isElement =
    children.length !== 1 || children[0].isRepeated || name === 'array' || name === `${list.name}_tuple`;
  return valueShape(isElement ? repeated : children[0]);
}

export function leavesOf(shape: Shape): FlatColumn[] {
  if (shape.kind === 'leaf') return [shape.column];
  return shape.kind === 'list' ? leavesOf(shape.element) : shape.fields.flatMap((field) => leavesOf(field.shape));
}
