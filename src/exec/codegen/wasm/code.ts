export type ValueType = 'i32' | 'i64' | 'f64';

/** Nested, so that combining code copies nothing. */
export type Bytes = readonly (number | Bytes)[];

/** Instructions that leave one value of `type`. Types are checked as code is combined. */
export interface Code {
  readonly type: ValueType;
  readonly bytes: Bytes;
}

/** A number takes the type of the code beside it. */
export type Operand = Code | number | bigint;

export const unsignedLeb = (value: number): number | Bytes =>
  value < 128 ? value : [(value & 127) | 128, unsignedLeb(value >>> 7)];

const signedLeb = (value: number): number | Bytes =>
  value >= -64 && value < 64 ? value & 127 : [(value & 127) | 128, signedLeb(value >> 7)];

const wideLeb = (value: bigint): number | Bytes =>
  value >= -(2 ** 31) && value < 2 ** 31
    ? signedLeb(Number(value))
    : [Number(value & 127n) | 128, wideLeb(value >> 7n)];

export function constant(type: ValueType, value: number | bigint): Code {
  if (type === 'f64') return { type, bytes: [0x44, ...new Uint8Array(Float64Array.of(Number(value)).buffer)] };
  const isSmall = typeof value === 'number' && value === (value | 0);
  const bytes = isSmall ? signedLeb(value) : wideLeb(BigInt.asIntN(type === 'i32' ? 32 : 64, BigInt(value)));
  return { type, bytes: [type === 'i32' ? 0x41 : 0x42, bytes] };
}

export function typed(type: ValueType, operand: Operand): Code {
  if (typeof operand !== 'object') return constant(type, operand);
  if (operand.type !== type) throw new TypeError(`generated code has ${operand.type} where ${type} belongs`);
  return operand;
}

type Opcodes = readonly [i32?: number, i64?: number, f64?: number];

function opcodeFor(opcodes: Opcodes, type: ValueType): number {
  const opcode = opcodes[type === 'i32' ? 0 : type === 'i64' ? 1 : 2];
  if (opcode === undefined) throw new TypeError(`no such instruction for ${type}`);
  return opcode;
}

const binary =
  (opcodes: Opcodes, result?: ValueType) =>
  (a: Code, b: Operand): Code => ({
    type: result ?? a.type,
    bytes: [a.bytes, typed(a.type, b).bytes, opcodeFor(opcodes, a.type)],
  });

const unary =
  (opcodes: Opcodes, result?: ValueType) =>
  (a: Code): Code => ({ type: result ?? a.type, bytes: [a.bytes, opcodeFor(opcodes, a.type)] });

// Integer instructions are signed unless their name ends in U.
export const add = binary([0x6a, 0x7c, 0xa0]);
export const sub = binary([0x6b, 0x7d, 0xa1]);
export const mul = binary([0x6c, 0x7e, 0xa2]);
export const div = binary([0x6d, 0x7f, 0xa3]);
export const rem = binary([0x6f, 0x81]);
export const and = binary([0x71, 0x83]);
export const or = binary([0x72, 0x84]);
export const xor = binary([0x73, 0x85]);
export const shl = binary([0x74, 0x86]);
export const shr = binary([0x75, 0x87]);
export const shrU = binary([0x76, 0x88]);

export const eq = binary([0x46, 0x51, 0x61], 'i32');
export const ne = binary([0x47, 0x52, 0x62], 'i32');
export const lt = binary([0x48, 0x53, 0x63], 'i32');
export const ltU = binary([0x49, 0x54], 'i32');
export const gt = binary([0x4a, 0x55, 0x64], 'i32');
export const gtU = binary([0x4b, 0x56], 'i32');
export const le = binary([0x4c, 0x57, 0x65], 'i32');
export const ge = binary([0x4e, 0x59, 0x66], 'i32');

export const isZero = unary([0x45, 0x50], 'i32');
export const leadingZeros = unary([0x67, 0x79]);

const ofFloat = (opcode: number, result?: ValueType) => unary([undefined, undefined, opcode], result);
export const floatAbs = ofFloat(0x99);
export const floatNegate = ofFloat(0x9a);
export const ceil = ofFloat(0x9b);
export const floor = ofFloat(0x9c);
export const truncate = ofFloat(0x9d);
export const nearest = ofFloat(0x9e);
export const squareRoot = ofFloat(0x9f);
export const floatBits = ofFloat(0xbd, 'i64');

export const toI32 = (a: Code): Code => (a.type === 'i32' ? a : unary([undefined, 0xa7], 'i32')(a));
/** Traps on a float that is out of range. */
export const toI64 = (a: Code): Code => (a.type === 'i64' ? a : unary([0xac, undefined, 0xb0], 'i64')(a));
export const toF64 = (a: Code): Code => (a.type === 'f64' ? a : unary([0xb7, 0xb9], 'f64')(a));

/** The nearest float4, as a float8. */
export const roundToFloat4 = (a: Code): Code => ({
  type: 'f64',
  bytes: [a.bytes, opcodeFor([0xb2, 0xb4, 0xb6], a.type), 0xbb],
});

/** Evaluates both values. */
export const select = (condition: Code, then: Code, otherwise: Operand): Code => ({
  type: then.type,
  bytes: [then.bytes, typed(then.type, otherwise).bytes, typed('i32', condition).bytes, 0x1b],
});

/** `u8` is a byte in memory and an i32 in code. */
export type MemoryType = ValueType | 'u8';

const LOADS: Record<MemoryType, number> = { i32: 0x28, i64: 0x29, f64: 0x2b, u8: 0x2d };

export const load = (type: MemoryType, address: Operand, offset = 0): Code => ({
  type: type === 'u8' ? 'i32' : type,
  bytes: [typed('i32', address).bytes, LOADS[type], 0, unsignedLeb(offset)],
});
