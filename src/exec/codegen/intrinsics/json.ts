// Casts to JSON, and the functions that take a part out of it.
import { indexIn } from '../../../catalog/functions/json/forms.js';
import { parsePath } from '../../../catalog/functions/json/spark-paths.js';
import type { SqlType } from '../../../catalog/types/type.js';
import { ABSENT, FIRST_KEY, JSONB_WORK_BYTES, LAST_KEY, ONLY_KEY, UNSETTLED } from '../../kernels/core-layout.js';
import { textConstant } from '../expressions/literals.js';
import { type Scalar, sliceLength, sliceStart } from '../expressions/scalar.js';
import { type Code, constant, eq, gtU, isZero, load, ne, or } from '../wasm/code.js';
import { MAX_BUILT_BYTES } from './compose.js';
import { attempt, type Emitter, type FastPath, type Intrinsic, type Intrinsics, synonyms } from './intrinsic.js';

/** Gives a slice, `ABSENT` or `UNSETTLED`. */
type Step = (emitter: Emitter, json: Code) => Code;

const field =
  (key: Code, repeats: number): Step =>
  ({ f }, json) =>
    f.call('jsonField', 'i64', json, key, constant('i32', repeats));

const item =
  (index: Code): Step =>
  ({ f }, json) =>
    f.call('jsonItem', 'i64', json, index);

const asText: Step = ({ f }, part) => f.call('jsonAsText', 'i64', part);

function follow(emitter: Emitter, json: Code, steps: readonly Step[]): Code {
  const { f, deferIf, nullIf } = emitter;
  const part = f.let(json);
  for (const step of steps) {
    f.set(part, step(emitter, part));
    deferIf(eq(part, UNSETTLED));
    nullIf(eq(part, ABSENT));
  }
  return part;
}

const repeatsIn = ({ type }: Scalar): number => (type.kind === 'jsonb' ? ONLY_KEY : LAST_KEY);

const lastSteps = ({ kind }: SqlType): Step[] => (kind === 'text' ? [asText] : []);

const byKey: Intrinsic =
  ([json, key], type) =>
  (emitter) => [follow(emitter, json.parts[0], [field(key.parts[0], repeatsIn(json)), ...lastSteps(type)])];

const byIndex: Intrinsic =
  ([json, index], type) =>
  (emitter) => {
    const [text] = json.parts;
    // A jsonb scalar is its own only item.
    if (json.type.kind === 'jsonb') emitter.deferIf(ne(load('u8', sliceStart(text)), '['.charCodeAt(0)));
    return [follow(emitter, text, [item(index.parts[0]), ...lastSteps(type)])];
  };

/** A step that is a number is a key to an object, and an index to an array. */
const named =
  (name: string, repeats: number): Step =>
  (emitter, json) => {
    const { k, f } = emitter;
    const index = indexIn(name);
    const part = f.let(field(textConstant(k, name), repeats)(emitter, json));
    if (index !== undefined) f.if(eq(part, ABSENT), () => f.set(part, item(constant('i32', index))(emitter, json)));
    return part;
  };

function byPath(json: Scalar, path: unknown, type: SqlType): FastPath | undefined {
  if (!Array.isArray(path) || path.length === 0 || !path.every((name) => typeof name === 'string')) return undefined;
  const steps = [...path.map((name) => named(name, repeatsIn(json))), ...lastSteps(type)];
  return (emitter) => [follow(emitter, json.parts[0], steps)];
}

const byPathArguments: Intrinsic = ([json, ...path], type) =>
  byPath(
    json,
    path.map(({ known }) => known),
    type,
  );

const bySparkPath: Intrinsic = ([json, { known }]) => {
  const [text] = json.parts;
  const path = typeof known === 'string' ? parsePath(known) : undefined;
  if (!path?.length || path.some((step) => typeof step === 'symbol' || (typeof step === 'number' && step >= 2 ** 31)))
    return undefined;
  return (emitter) => {
    const { k, f, deferIf } = emitter;
    if (typeof path[0] === 'number') deferIf(isZero(f.call('isJson', 'i32', text)));
    const steps = path.map((step) =>
      typeof step === 'string' ? field(textConstant(k, step), FIRST_KEY) : item(constant('i32', step as number)),
    );
    const part = follow(emitter, text, steps);
    const startsWith = (character: string): Code => eq(load('u8', sliceStart(part)), character.charCodeAt(0));
    // Containers are written anew, and an item that is null is spelt out.
    deferIf(or(startsWith('{'), startsWith('[')));
    if (typeof path.at(-1) === 'number') deferIf(startsWith('n'));
    return [follow(emitter, part, [asText])];
  };
};

export const castToJson =
  (text: Code, { kind }: SqlType): FastPath =>
  (emitter) => {
    const { k, f, deferIf } = emitter;
    if (kind === 'json') {
      deferIf(isZero(f.call('isJson', 'i32', text)));
      return [text];
    }
    deferIf(gtU(sliceLength(text), MAX_BUILT_BYTES));
    return [attempt(emitter, 'toJsonb', k.heap, text, k.scratch(JSONB_WORK_BYTES, 'jsonb'))];
  };

export const JSON_INTRINSICS: Intrinsics = {
  ...synonyms('-> ->>', ['json,text', 'jsonb,text'], byKey),
  ...synonyms('-> ->>', ['json,int4', 'jsonb,int4'], byIndex),
  ...synonyms('#> #>>', ['json,array', 'jsonb,array'], ([json, { known }], type) => byPath(json, known, type)),
  ...synonyms('json_extract_path json_extract_path_text', ['json,text'], byPathArguments),
  ...synonyms('jsonb_extract_path jsonb_extract_path_text', ['jsonb,text'], byPathArguments),
  'get_json_object(text,text)': bySparkPath,
};
