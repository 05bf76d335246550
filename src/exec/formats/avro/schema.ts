// Turns a file's schema into decoders. They are closures, so none of its text is ever run.
import type { ColumnDefinition } from '../../../catalog/tables/table.js';
import { arrayOf, FLOAT8, innerTypes, INT8, mapOf, type SqlType, structOf, TEXT } from '../../../catalog/types/type.js';
import type { Value } from '../../../catalog/types/value.js';
import type { Cursor } from '../binary/cursor.js';
import { ItemBudget, MAX_TYPE_DEPTH } from '../binary/limits.js';
import { ensure, FileFault, notSupported } from '../errors.js';
import { itemCount, readCount } from './container.js';
import { type Attributes, type Decoder, fixed, NULL, primitive, PRIMITIVES, readString } from './scalars.js';

/** A named type may be used many times, so a short schema can stand for a vast type. */
const MAX_TYPE_PARTS = 100_000;

type Field = ColumnDefinition & Decoder;

interface Schema {
  readonly fields: readonly Field[];
  /** The decoders draw on it, and the reader resets it. */
  readonly budget: ItemBudget;
}

const isAttributes = (json: unknown): json is Attributes => typeof json === 'object' && json !== null;
const isName = (json: unknown): json is string => typeof json === 'string' && !json.includes('\0');

function chosen<Item>(items: readonly Item[], cursor: Cursor): Item {
  const index = readCount(cursor);
  ensure(index >= 0 && index < items.length, 'a value of a union or an enum is out of range');
  return items[index];
}

function enumeration({ symbols }: Attributes, budget: ItemBudget): Decoder {
  ensure(Array.isArray(symbols) && symbols.every(isName), 'an enum in its schema has no valid symbols');
  return {
    type: TEXT,
    read(cursor) {
      const symbol = chosen(symbols, cursor);
      budget.spendBytes(symbol.length);
      return symbol;
    },
  };
}

class SchemaCompiler {
  readonly budget = new ItemBudget();
  readonly fieldsOf = new Map<Decoder, Field[]>();
  /** By full name. A record is undefined until its end. */
  private readonly named = new Map<string, Decoder | undefined>();

  compile(json: unknown, namespace: string, depth: number): Decoder {
    if (depth > 2 * MAX_TYPE_DEPTH) throw notSupported('a schema that is nested so deeply');
    const inner = (each: unknown): Decoder => this.compile(each, namespace, depth + 1);
    if (typeof json === 'string') return PRIMITIVES.get(json) ?? this.lookUp(json, namespace);
    if (Array.isArray(json)) return this.union(json.map(inner));
    ensure(isAttributes(json), 'its schema has a part that is no type');
    const { type } = json;
    if (type === 'array') return this.array(inner(json.items));
    if (type === 'map') return this.map(inner(json.values));
    if (type === 'record' || type === 'error' || type === 'enum' || type === 'fixed') {
      return this.define(json, namespace, depth);
    }
    return (typeof type === 'string' ? primitive(type, json) : undefined) ?? inner(type);
  }

  private lookUp(name: string, namespace: string): Decoder {
    const fullName = [`${namespace}.${name}`, name].find((each) => this.named.has(each));
    ensure(fullName !== undefined, `its schema uses the unknown type ${JSON.stringify(name.slice(0, 80))}`);
    const decoder = this.named.get(fullName);
    if (!decoder) throw notSupported(`the recursive type ${fullName}`);
    return decoder;
  }

  private define(json: Attributes, enclosing: string, depth: number): Decoder {
    const { name, type } = json;
    ensure(isName(name), 'a type in its schema has no name');
    const given = isName(json.namespace) ? json.namespace : enclosing;
    const fullName = name.includes('.') || !given ? name : `${given}.${name}`;
    const namespace = fullName.slice(0, Math.max(0, fullName.lastIndexOf('.')));
    this.named.set(fullName, undefined);
    const decoder =
      type === 'enum'
        ? enumeration(json, this.budget)
        : type === 'fixed'
          ? fixed(json)
          : this.record(json, namespace, depth);
    this.named.set(fullName, decoder);
    return decoder;
  }

  private record(json: Attributes, namespace: string, depth: number): Decoder {
    ensure(Array.isArray(json.fields), 'a record in its schema has no fields');
    const fields = json.fields.map((field: unknown): Field => {
      ensure(isAttributes(field) && isName(field.name), 'a field in its schema has no name');
      return { ...this.compile(field.type, namespace, depth + 1), name: field.name };
    });
    ensure(new Set(fields.map(({ name }) => name)).size === fields.length, 'a record has two fields of one name');
    const decoder: Decoder = {
      type: structOf(fields.map(({ name, type }) => ({ field: name, type }))),
      read: (cursor) => {
        this.budget.spend(fields.length);
        return fields.map((field) => field.read(cursor));
      },
    };
    this.fieldsOf.set(decoder, fields);
    return decoder;
  }

  private items(cursor: Cursor, read: Decoder['read']): Value[] {
    const items: Value[] = [];
    for (let count = itemCount(cursor); count > 0; count = itemCount(cursor)) {
      this.budget.spend(count);
      for (let i = 0; i < count; i++) items.push(read(cursor));
    }
    return items;
  }

  private array({ type, read }: Decoder): Decoder {
    return { type: arrayOf(type), read: (cursor) => this.items(cursor, read) };
  }

  private map({ type, read }: Decoder): Decoder {
    const readEntry = (cursor: Cursor): Value => [readString(cursor), read(cursor)];
    // Of a repeated key, the last value stays.
    return {
      type: mapOf(TEXT, type),
      read: (cursor) => [...new Map(this.items(cursor, readEntry) as [Value, Value][])],
    };
  }

  /** As in Spark: the one type beside null, or the wider of two numbers, or else a struct with a field for each. */
  private union(branches: readonly Decoder[]): Decoder {
    const members = branches.filter((branch) => branch !== NULL);
    const kinds = members
      .map(({ type }) => type.kind)
      .sort()
      .join();
    const of = (type: SqlType, convert: (value: Value, branch: Decoder) => Value): Decoder => ({
      type,
      read(cursor) {
        const branch = chosen(branches, cursor);
        return branch === NULL ? null : convert(branch.read(cursor), branch);
      },
      skip(cursor) {
        const { read, skip = read } = chosen(branches, cursor);
        skip(cursor);
      },
    });
    if (members.length <= 1) return of((members.at(0) ?? NULL).type, (value) => value);
    if (kinds === 'int4,int8') return of(INT8, (value) => BigInt(value as number | bigint));
    if (kinds === 'float4,float8') return of(FLOAT8, (value) => value);
    return of(structOf(members.map(({ type }, i) => ({ field: `member${i}`, type }))), (value, branch) => {
      this.budget.spend(members.length);
      return members.map((member) => (member === branch ? value : null));
    });
  }
}

function checkSize(root: SqlType): void {
  let parts = 0;
  const visit = (type: SqlType, depth: number): void => {
    if (++parts > MAX_TYPE_PARTS || depth > MAX_TYPE_DEPTH) throw notSupported('a schema that is so large or so deep');
    for (const inner of innerTypes(type)) visit(inner, depth + 1);
  };
  visit(root, 0);
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new FileFault('its schema is not JSON');
  }
}

/** A file of anything but records has one column, `value`. */
export function compileSchema(text: string): Schema {
  const compiler = new SchemaCompiler();
  const root = compiler.compile(parse(text), '', 0);
  checkSize(root.type);
  return { fields: compiler.fieldsOf.get(root) ?? [{ ...root, name: 'value' }], budget: compiler.budget };
}
