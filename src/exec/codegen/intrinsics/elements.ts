// Functions that read the elements of an array.
import { storageOf, widthOf } from '../../../catalog/types/storage.js';
import { lowerBoundOf } from '../../../catalog/types/system/types.js';
import { isNested, type SqlType } from '../../../catalog/types/type.js';
import { ABSENT, UNSETTLED } from '../../kernels/core-layout.js';
import type { Scalar } from '../expressions/scalar.js';
import { constant, eq, gtU, isZero, sub, toI32, toI64 } from '../wasm/code.js';
import { MAX_BUILT_BYTES } from './compose.js';
import { attempt, type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';

const MAX_INDEX = 2 ** 31 - 1;

/** `originOf` gives the position of an array's first element. With `mustExist`, the body judges what is not there. */
const element =
  (originOf: (array: SqlType) => number, mustExist = false): Intrinsic =>
  ([array, { parts }], type) => {
    if (type.kind !== 'text' || type.alias) return undefined;
    return ({ f, deferIf, nullIf }) => {
      const index = f.let(sub(toI64(parts[0]), originOf(array.type)));
      deferIf(gtU(index, MAX_INDEX));
      const found = f.let(f.call('textElement', 'i64', array.parts[0], toI32(index)));
      deferIf(eq(found, UNSETTLED));
      (mustExist ? deferIf : nullIf)(eq(found, ABSENT));
      return [found];
    };
  };

const elementOf = ({ type }: Scalar): SqlType | undefined => (type.kind === 'array' ? type.element : undefined);

/** For an array of one dimension. With a second argument, which names that, an empty one has no length. */
const counting: Intrinsic = ([array, dimension]) => {
  const type = elementOf(array);
  if (!type || isNested(type) || type.kind === 'interval' || (dimension && dimension.known !== 1)) return undefined;
  return ({ f, nullIf }) => {
    const count = f.let(
      f.call('countElements', 'i32', array.parts[0], constant('i32', storageOf(type) === 'slice' ? 0 : widthOf(type))),
    );
    if (dimension) nullIf(isZero(count));
    return [count];
  };
};

const joining: Intrinsic = ([array, separator]) => {
  const type = elementOf(array);
  if (type?.kind !== 'text' || type.alias) return undefined;
  return (emitter) => [
    attempt(
      emitter,
      'joinElements',
      emitter.k.heap,
      array.parts[0],
      separator.parts[0],
      constant('i32', MAX_BUILT_BYTES),
    ),
  ];
};

export const ELEMENT_INTRINSICS: Intrinsics = {
  '[](array,int4)': element(lowerBoundOf),
  'get(array,int8)': element(() => 0),
  'element_at(array,int8)': element(() => 1, true),
  'try_element_at(array,int8)': element(() => 1),
  ...synonyms('cardinality size array_size', ['array'], counting),
  'array_length(array,int4)': counting,
  ...synonyms('array_to_string array_join', ['array,text'], joining),
};
