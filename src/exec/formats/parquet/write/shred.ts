// Takes nested values apart into the entries of their leaves.
import { WIDTHS } from '../../../../catalog/types/storage.js';
import type { Value } from '../../../../catalog/types/value.js';
import type { Vector } from '../../../memory/batch.js';
import { valueReader, type Views } from '../../../memory/values.js';
import type { Layout } from './layout.js';

/** Of one leaf. A value is NULL wherever the definition level is not the greatest. */
export interface Entries {
  readonly values: Value[];
  readonly definitions: number[];
  readonly repetitions: number[];
}

/** `parentDefinition` is the level to note if the value is NULL. */
type Shredder = (value: Value, parentDefinition: number, repetition: number) => void;

function shredder(layout: Layout, leaves: Entries[]): Shredder {
  const { definition } = layout;
  if ('leaf' in layout) {
    const entries: Entries = { values: [], definitions: [], repetitions: [] };
    leaves.push(entries);
    return (value, parentDefinition, repetition) => {
      entries.values.push(value);
      entries.definitions.push(value === null ? parentDefinition : definition);
      entries.repetitions.push(repetition);
    };
  }
  if (layout.type.kind === 'struct') {
    const fields = layout.children.map((child) => shredder(child, leaves));
    return (value, parentDefinition, repetition) =>
      fields.forEach((field, i) =>
        value === null
          ? field(null, parentDefinition, repetition)
          : field((value as Value[])[i], definition, repetition),
      );
  }
  const [repeated] = layout.children;
  const item = shredder(
    layout.type.kind === 'array' && 'children' in repeated ? repeated.children[0] : repeated,
    leaves,
  );
  return (value, parentDefinition, repetition) => {
    const items = value as readonly Value[] | null;
    if (!items?.length) return item(null, items ? definition : parentDefinition, repetition);
    items.forEach((each, i) => item(each, repeated.definition, i === 0 ? repetition : repeated.repetition));
  };
}

/** The entries of `rows` rows from `first` on, by leaf. */
export function shred(
  views: Views,
  layout: Layout,
  { data, validity }: Vector,
  first: number,
  rows: number,
): Entries[] {
  const leaves: Entries[] = [];
  const add = shredder(layout, leaves);
  const read = valueReader(views, layout.type);
  for (let row = first; row < first + rows; row++) {
    add(validity && !views.bytes[validity + row] ? null : read(data + row * WIDTHS.slice), 0, 0);
  }
  return leaves;
}
