// Functions that write new text.
import { isFloat } from '../../../catalog/types/type.js';
import { textConstant } from '../expressions/literals.js';
import { ONE, type Scalar, sliceLength, sliceStart, when } from '../expressions/scalar.js';
import {
  add,
  type Code,
  constant,
  div,
  gt,
  gtU,
  isZero,
  lt,
  mul,
  or,
  rem,
  select,
  sub,
  toI32,
  toI64,
} from '../wasm/code.js';
import { always, attempt, type Emitter, type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';
import { printer, type Printer } from './text-casts.js';
import { characterCount, left } from './text.js';

/** Longer text is left to the body, which knows the limit. */
export const MAX_BUILT_BYTES = 2 ** 22;
const DROPPED = 0xff;

export function concatenate({ k, f, deferIf }: Emitter, a: Code, b: Code): Code {
  deferIf(gtU(add(sliceLength(a), sliceLength(b)), MAX_BUILT_BYTES));
  return f.let(f.call('concatenate', 'i64', k.heap, a, b));
}

/** Leaves out NULLs. */
function join(emitter: Emitter, args: readonly Scalar[], printers: readonly Printer[], separator?: Code): Code {
  const { f } = emitter;
  const joined = f.let(constant('i64', 0));
  const between = f.let(constant('i64', 0));
  args.forEach(({ valid }, i) => {
    const locals = f.liveLocals;
    when(f, valid, () => {
      const text = printers[i](emitter);
      if (separator) f.set(joined, concatenate(emitter, joined, between));
      f.set(joined, i > 0 ? concatenate(emitter, joined, text) : text);
      if (separator) f.set(between, separator);
    });
    f.releaseLocals(locals);
  });
  return joined;
}

const joining: Intrinsic = (args) => {
  const printers = args.map(printer);
  return printers.every((print) => !!print) ? (emitter) => [join(emitter, args, printers)] : undefined;
};

const joiningWithSeparator: Intrinsic = ([separator, ...args]) => {
  const printers = args.map(printer);
  if (!printers.every((print) => !!print)) return undefined;
  return (emitter) => {
    if (separator.valid) emitter.nullIf(isZero(separator.valid));
    return [join(emitter, args, printers, separator.parts[0])];
  };
};

/** Spark writes a timestamptz with no offset, and floats as Java does. */
const inSparkToo =
  (intrinsic: Intrinsic): Intrinsic =>
  (args, type) =>
    args.some((arg) => arg.type.kind === 'timestamptz' || isFloat(arg.type)) ? undefined : intrinsic(args, type);

function replace(emitter: Emitter, text: Code, pattern: Code, replacement: Code = constant('i64', 0)): Code {
  emitter.deferIf(isZero(sliceLength(pattern)));
  return attempt(emitter, 'replaceAll', emitter.k.heap, text, pattern, replacement, constant('i32', MAX_BUILT_BYTES));
}

/** The text `count` times, and then `extraBytes` of it. */
function repeat({ k, f, deferIf }: Emitter, text: Code, count: Code, extraBytes: Code = constant('i32', 0)): Code {
  const bytes = f.let(add(mul(toI64(sliceLength(text)), toI64(count)), toI64(extraBytes)));
  deferIf(gtU(bytes, MAX_BUILT_BYTES));
  return f.let(f.call('repeatText', 'i64', k.heap, text, toI32(bytes)));
}

const padding = (side: 'left' | 'right'): Intrinsic =>
  always((emitter, text, length, fill = textConstant(emitter.k, ' ')) => {
    const { f, deferIf } = emitter;
    deferIf(or(gtU(length, MAX_BUILT_BYTES), isZero(sliceLength(fill))));
    const missing = f.let(sub(length, characterCount(emitter, text)));
    const padded = f.local('i64');
    const pad = (): Code => {
      const size = f.let(ONE);
      f.if(gt(sliceLength(fill), 1), () => f.set(size, characterCount(emitter, fill)));
      return repeat(emitter, fill, div(missing, size), sliceLength(left(emitter, fill, f.let(rem(missing, size)))));
    };
    f.if(
      lt(missing, 1),
      () => f.set(padded, left(emitter, text, length)),
      () => f.set(padded, side === 'left' ? concatenate(emitter, pad(), text) : concatenate(emitter, text, pad())),
    );
    return padded;
  });

/** Only for constant sets of ASCII, which no byte of another character can be taken for. */
const translate: Intrinsic = ([text, { known: from }, { known: to }]) => {
  if (typeof from !== 'string' || typeof to !== 'string' || /[^\0-\x7f]/.test(from + to)) return undefined;
  const table = Uint8Array.from({ length: 256 }, (_, byte) => {
    const place = from.indexOf(String.fromCharCode(byte));
    return place < 0 ? byte : (to.codePointAt(place) ?? DROPPED);
  });
  return ({ k, f }) => [f.call('translateBytes', 'i64', k.heap, text.parts[0], sliceStart(textConstant(k, table)))];
};

export const COMPOSING_INTRINSICS: Intrinsics = {
  '||(text,text)': always(concatenate),
  ...synonyms('||', ['text,any', 'any,text'], joining),
  'concat(any)': joining,
  'concat_ws(text,any)': joiningWithSeparator,
  'spark.concat_ws(text,any)': inSparkToo(joiningWithSeparator),
  'spark.text(any)': inSparkToo(joining),
  ...synonyms('replace', ['text,text', 'text,text,text'], always(replace)),
  'repeat(text,int4)': always((emitter, text, count) => repeat(emitter, text, select(gt(count, 0), count, 0))),
  ...synonyms('lpad', ['text,int4', 'text,int4,text'], padding('left')),
  ...synonyms('rpad', ['text,int4', 'text,int4,text'], padding('right')),
  'reverse(text)': always(({ k, f }, text) => f.call('reverseText', 'i64', k.heap, text)),
  'translate(text,text,text)': translate,
};
