// WebAssembly's binary format, for a module of one function.
import { type Bytes, unsignedLeb, type ValueType } from './code.js';

export interface Import {
  readonly name: string;
  readonly params: readonly ValueType[];
  readonly results: readonly ValueType[];
}

export const END = 0x0b;

const TYPE_CODES: Record<ValueType, number> = { i32: 0x7f, i64: 0x7e, f64: 0x7c };
const PREAMBLE = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const FUNCTION = 0x00;
const MEMORY = 0x02;
const SIGNATURE = 0x60;

function flatten(bytes: Bytes, into: number[]): number[] {
  for (let i = 0; i < bytes.length; i++) {
    const item = bytes[i];
    if (typeof item === 'number') into.push(item);
    else flatten(item, into);
  }
  return into;
}

const list = (items: Bytes): Bytes => [unsignedLeb(items.length), items];
const section = (id: number, items: Bytes): Bytes => [id, list(flatten(list(items), []))];
/** Names are ASCII. */
const text = (name: string): Bytes => list(name.split('').map((character) => character.charCodeAt(0)));
const typeList = (types: readonly ValueType[]): Bytes => list(types.map((type) => TYPE_CODES[type]));

const ENV = text('env');
const RUN: Import = { name: 'run', params: ['i32', 'i32'], results: ['i32'] };
const MEMORY_IMPORT = [ENV, text('memory'), MEMORY, 0x00, 0x01];

export function encodeModule(
  imports: readonly Import[],
  locals: readonly ValueType[],
  code: Bytes,
): Uint8Array<ArrayBuffer> {
  const body = flatten([list(locals.map((type) => [1, TYPE_CODES[type]])), code, END], []);
  const bodyStart = flatten([1, unsignedLeb(body.length)], []);
  const run = unsignedLeb(imports.length);
  const head = flatten(
    [
      PREAMBLE,
      section(
        SECTIONS.types,
        [...imports, RUN].map(({ params, results }) => [SIGNATURE, typeList(params), typeList(results)]),
      ),
      section(SECTIONS.imports, [
        ...imports.map(({ name }, index) => [ENV, text(name), FUNCTION, unsignedLeb(index)]),
        MEMORY_IMPORT,
      ]),
      section(SECTIONS.functions, [run]),
      section(SECTIONS.exports, [[text(RUN.name), FUNCTION, run]]),
      [SECTIONS.code, unsignedLeb(bodyStart.length + body.length), bodyStart],
    ],
    [],
  );
  const bytes = new Uint8Array(head.length + body.length);
  bytes.set(head);
  bytes.set(body, head.length);
  return bytes;
}
