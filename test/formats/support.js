import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { SqlError } from '../../dist/catalog/errors.js';
import { read } from '../csv/support.js';
import { seededRandom } from '../support/session.js';

const ROUNDS = Number(process.env.BULTI_FUZZ_ROUNDS ?? 80);

/** Damages copies of a file. Each must be read, or refused with an error that names it and is no fault of ours. */
export function fuzz(path, original, options, seed = 1) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  let refused = 0;
  for (let round = 0; round < ROUNDS; round++) {
    let bytes = Buffer.from(original);
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const at = below(bytes.length);
      const edit = below(8);
      if (edit === 0) bytes = bytes.subarray(0, at);
      else if (edit === 1) bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(below(bytes.length))]);
      else if (edit === 2) bytes.fill(0xff, at, Math.min(bytes.length, at + 1 + below(8)));
      else bytes[at] = edit === 3 ? below(256) : edit === 4 ? bytes[below(bytes.length)] : bytes[at] ^ (1 << below(8));
    }
    writeFileSync(path, bytes);
    try {
      read(path, options);
    } catch (error) {
      assert.ok(error instanceof SqlError && error.code !== 'XX000', `round ${round}: ${error.stack}`);
      assert.ok(error.message.includes(path), `round ${round}: ${error.stack}`);
      refused++;
    }
  }
  assert.ok(refused > 0);
}

export function varint(value) {
  const bytes = [];
  let rest = BigInt(value);
  for (; rest >= 128n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
  return Buffer.from([...bytes, Number(rest)]);
}

export const signedVarint = (value) => varint(value < 0 ? -2n * BigInt(value) - 1n : 2n * BigInt(value));

/** A Snappy block of one literal. */
export function snappyLiteral(bytes) {
  const tag = Buffer.from([63 << 2, 0, 0, 0, 0]);
  tag.writeUInt32LE(bytes.length - 1, 1);
  return Buffer.concat([varint(bytes.length), tag, bytes]);
}
