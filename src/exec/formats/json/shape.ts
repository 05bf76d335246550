// What the sampled values at one place in the rows could be.
import { kindOf } from '../../../catalog/types/json/scanner.js';
import {
  arrayOf,
  BOOLEAN,
  JSON_TYPE,
  type SqlType,
  type StructField,
  structOf,
  TEXT,
  TIMESTAMP,
} from '../../../catalog/types/type.js';
import { type MomentKind, readMoments } from '../text/date-spelling.js';
import { NumberShape } from './number-shape.js';
import type { ReadOptions } from './options.js';
import { isNonFiniteWord, items, members } from './parts.js';

/** Beyond these, values stay `json`. An object with so many keys has data for keys. */
const MAX_DEPTH = 24;
const MAX_STRUCT_FIELDS = 256;
const ISO_DATE = /^\d{4}-\d\d-\d\d/;

export class Shape {
  readonly fields = new Map<string, Shape>();
  private readonly kinds = new Set<'object' | 'array' | 'boolean' | 'number' | 'text' | MomentKind>();
  private readonly numbers = new NumberShape();
  private element: Shape | undefined;
  private isOpaque: boolean;

  constructor(
    private readonly options: ReadOptions,
    private readonly depth = 0,
  ) {
    this.isOpaque = depth > MAX_DEPTH;
  }

  add(part: string): void {
    const kind = kindOf(part);
    if (kind === 'null' || this.isOpaque) return;
    if (kind === 'string') return this.addString(part);
    this.kinds.add(kind);
    if (kind === 'object') this.addMembers(part);
    else if (kind === 'array') for (const item of items(part)) (this.element ??= this.inner()).add(item);
    else if (isNonFiniteWord(part)) this.numbers.hasNonFinite = true;
    else if (kind === 'number') this.numbers.add(part);
  }

  get fieldTypes(): StructField[] {
    return [...this.fields]
      .filter(([, shape]) => !(this.options.dropsNullFields && shape.isOnlyNulls))
      .map(([field, shape]) => ({ field, type: shape.type }));
  }

  private get isOnlyNulls(): boolean {
    return this.kinds.size === 0 && !this.isOpaque && !this.numbers.hasNonFinite;
  }

  private get type(): SqlType {
    const { kinds, numbers, options } = this;
    const isMixed = kinds.size > 1 || (numbers.hasNonFinite && !kinds.has('number'));
    if (this.isOpaque || (isMixed && (kinds.has('object') || kinds.has('array')))) return JSON_TYPE;
    if (kinds.has('array')) return arrayOf(this.element?.type ?? TEXT);
    if (kinds.has('object')) {
      const { fieldTypes } = this;
      return fieldTypes.length > 0 ? structOf(fieldTypes) : JSON_TYPE;
    }
    if (kinds.size === 2 && kinds.has('date') && kinds.has('timestamp') && !numbers.hasNonFinite) return TIMESTAMP;
    const [kind = 'text'] = kinds;
    if (isMixed || options.primitivesAsString) return TEXT;
    if (kind === 'number') return numbers.type(options.prefersDecimal);
    return kind === 'boolean' ? BOOLEAN : { kind: kind as 'text' | MomentKind };
  }

  private inner(): Shape {
    return new Shape(this.options, this.depth + 1);
  }

  private addMembers(object: string): void {
    for (const [key, part] of members(object)) {
      let field = this.fields.get(key);
      if (!field) this.fields.set(key, (field = this.inner()));
      field.add(part);
    }
    this.isOpaque = this.depth > 0 && this.fields.size > MAX_STRUCT_FIELDS;
    if (this.isOpaque) this.fields.clear();
  }

  private addString(quoted: string): void {
    if (this.kinds.has('text')) return;
    const text = quoted.includes('\\') ? (JSON.parse(quoted) as string) : quoted.slice(1, -1);
    if (isNonFiniteWord(text)) this.numbers.hasNonFinite = true;
    else this.kinds.add(this.momentKind(text) ?? 'text');
  }

  private momentKind(text: string): MomentKind | undefined {
    const { patterns, infersDates, primitivesAsString } = this.options;
    if (!infersDates || primitivesAsString) return undefined;
    const moment = ISO_DATE.test(text) ? readMoments(text).at(0) : undefined;
    const isUsual = moment && !moment.isTooFine && patterns.for(moment.kind) === undefined;
    return isUsual ? moment.kind : patterns.kindOf(text);
  }
}
