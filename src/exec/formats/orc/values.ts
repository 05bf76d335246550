// Decodes the values of a type from its streams, one at a time.
import { trimTrailingSpaces } from '../../../catalog/types/characters.js';
import { typeName } from '../../../catalog/types/names.js';
import { checkMapKeys } from '../../../catalog/types/nested/map-keys.js';
import { pow10 } from '../../../catalog/types/numbers/decimal.js';
import type { NumericType } from '../../../catalog/types/type.js';
import type { Present, Value } from '../../../catalog/types/value.js';
import { beyondType, checkedDecimal, type ItemBudget } from '../binary/limits.js';
import { ensure, FileFault } from '../errors.js';
import { dates, timestamps } from './moments.js';
import { bitRuns, byteRuns } from './runs.js';
import { Stream, type Stripe } from './stripe.js';
import type { TypeNode } from './types.js';

export type NextValue = () => Value;
type NextPresent = () => Present;

const MAX_DICTIONARY_BYTES = 2 ** 28;
/** What an entry takes beside its text. */
const ENTRY_BYTES = 24;
const MAX_SCALE = 100;

function integers(stripe: Stripe, { id, type }: TypeNode, bits: number): NextPresent {
  const runs = stripe.integers(id, Stream.data, true);
  const limit = 2 ** (bits - 1);
  return () => {
    const value = runs.number();
    if (value < -limit || value >= limit) throw beyondType(typeName(type));
    return value;
  };
}

function decimals(stripe: Stripe, node: TypeNode): NextPresent {
  const type = node.type as NumericType;
  const data = stripe.stream(node.id, Stream.data);
  const scales = stripe.integers(node.id, Stream.secondary, true);
  return () => {
    const unscaled = BigInt(data.signedVarint());
    const shift = type.scale - scales.number();
    ensure(Math.abs(shift) <= MAX_SCALE, 'the scale of a decimal is out of range');
    if (shift >= 0) return checkedDecimal(shift === 0 ? unscaled : unscaled * pow10(shift), type);
    if (unscaled % pow10(-shift) !== 0n) throw beyondType(typeName(type));
    return checkedDecimal(unscaled / pow10(-shift), type);
  };
}

function byteStrings(stripe: Stripe, { id, kind }: TypeNode, budget: ItemBudget): NextPresent {
  const size = stripe.dictionarySize(id);
  const data = stripe.stream(id, size === undefined ? Stream.data : Stream.dictionary);
  const lengths = stripe.integers(id, Stream.length, false);
  const next = (): string | Buffer => {
    if (kind === 'binary') return data.bytes(lengths.number());
    return kind === 'char' ? trimTrailingSpaces(data.text(lengths.number())) : data.text(lengths.number());
  };
  const counted = (value: string | Buffer): Present => {
    budget.spendBytes(value.length);
    return value;
  };
  if (size === undefined) return () => counted(next());

  const dictionary: (string | Buffer)[] = [];
  for (let bytes = 0; dictionary.length < size;) {
    dictionary.push(next());
    bytes += ENTRY_BYTES + dictionary[dictionary.length - 1].length;
    if (bytes > MAX_DICTIONARY_BYTES)
      throw new FileFault(`a dictionary is over ${MAX_DICTIONARY_BYTES >> 20} MB`, '54000');
  }
  const codes = stripe.integers(id, Stream.data, false);
  return () => {
    const code = codes.number();
    ensure(code >= 0 && code < size, 'a code lies outside its dictionary');
    return counted(dictionary[code]);
  };
}

function lists(stripe: Stripe, { id }: TypeNode, budget: ItemBudget, nextItem: NextValue): () => Value[] {
  const lengths = stripe.integers(id, Stream.length, false);
  return () => {
    const length = lengths.number();
    ensure(length >= 0, 'a list has a negative length');
    budget.spend(length);
    const items: Value[] = [];
    while (items.length < length) items.push(nextItem());
    return items;
  };
}

function nested(stripe: Stripe, node: TypeNode, budget: ItemBudget): NextPresent {
  const children = node.children.map((child) => valuesOf(stripe, child, budget));
  if (node.kind === 'list') return lists(stripe, node, budget, children[0]);
  if (node.kind === 'map') {
    const nextEntries = lists(stripe, node, budget, () => {
      const key = children[0]();
      if (key === null) throw new FileFault('a map cannot have a NULL key', '22004');
      return [key, children[1]()];
    });
    return () => checkMapKeys(nextEntries() as Value[][]);
  }
  const nextTag = node.kind === 'union' ? byteRuns(stripe.stream(node.id, Stream.data)) : undefined;
  return () => {
    budget.spend(children.length);
    if (!nextTag) return children.map((next) => next());
    const tag = nextTag();
    ensure(tag < children.length, 'a value of a union is out of range');
    return children.map((next, i) => (i === tag ? next() : null));
  };
}

function presentValues(stripe: Stripe, node: TypeNode, budget: ItemBudget): NextPresent {
  const { id, kind } = node;
  switch (kind) {
    case 'boolean':
      return bitRuns(stripe.stream(id, Stream.data));
    case 'byte': {
      const next = byteRuns(stripe.stream(id, Stream.data));
      return () => (next() << 24) >> 24;
    }
    case 'short':
    case 'int':
      return integers(stripe, node, kind === 'short' ? 16 : 32);
    case 'long': {
      const runs = stripe.integers(id, Stream.data, true);
      return () => runs.bigint();
    }
    case 'float':
    case 'double': {
      const data = stripe.stream(id, Stream.data);
      return kind === 'float' ? () => data.float() : () => data.double();
    }
    case 'decimal':
      return decimals(stripe, node);
    case 'string':
    case 'varchar':
    case 'char':
    case 'binary':
      return byteStrings(stripe, node, budget);
    case 'date':
      return dates(stripe, node);
    case 'timestamp':
    case 'instant':
      return timestamps(stripe, node);
    case 'list':
    case 'map':
    case 'struct':
    case 'union':
      return nested(stripe, node, budget);
  }
}

/** A type's other streams, and its children's, have nothing for its NULLs. */
export function withNulls(stripe: Stripe, id: number, next: NextValue): NextValue {
  if (!stripe.rangeOf(id, Stream.present)) return next;
  const isPresent = bitRuns(stripe.stream(id, Stream.present));
  return () => (isPresent() ? next() : null);
}

export const valuesOf = (stripe: Stripe, node: TypeNode, budget: ItemBudget): NextValue =>
  withNulls(stripe, node.id, presentValues(stripe, node, budget));
