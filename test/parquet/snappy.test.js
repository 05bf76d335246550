import assert from 'node:assert/strict';
import { kernelsFor } from '../../dist/exec/formats/binary/kernels.js';
import { Arena } from '../../dist/exec/memory/arena.js';
import { SLACK } from '../../dist/exec/memory/layout.js';
import { memory, seeded } from './support.js';

/** A random block of elements, and the bytes that it stands for. */
function randomBlock(random) {
  const stored = [];
  const plain = [];
  const usualHead = 1 + random(4);
  const literal = (length) => {
    stored.push(...(length <= 60 ? [(length - 1) << 2] : [61 << 2, (length - 1) & 255, (length - 1) >> 8]));
    for (let i = 0; i < length; i++) stored.push((plain[plain.length] = random(256)));
  };
  const copy = (length, distance, prefersNear = random(2)) => {
    const offset = Math.min(distance, plain.length);
    const isNear = length >= 4 && length < 12 && offset < 2048 && prefersNear;
    if (isNear) stored.push(1 | ((length - 4) << 2) | ((offset >> 8) << 5), offset & 255);
    else if (random(200)) stored.push(2 | ((length - 1) << 2), offset & 255, offset >> 8);
    else stored.push(3 | ((length - 1) << 2), offset & 255, offset >> 8, 0, 0);
    for (let i = 0; i < length; i++) plain.push(plain[plain.length - offset]);
  };
  const word = () => {
    const head = random(8);
    if (head) literal(head);
    if (random(4)) copy(8 - head, 8 * (1 + random(500)));
    else copy(1 + random(64), 8);
  };
  const narrowWidth = 4 + random(4);
  const narrow = () => {
    const head = random(narrowWidth);
    if (head) literal(head);
    copy(narrowWidth - head, random(20) ? narrowWidth * (1 + random(4)) : 1 + random(8));
  };
  const ascending = () => {
    const head = random(30) ? usualHead : 1 + random(5);
    literal(head);
    copy(8 - head, 8, random(40) > 0);
  };
  const longer = () => (random(3) ? copy(1 + random(34), 1 + random(500)) : literal(1 + random(18)));
  const short = () => (random(3) ? copy(1 + random(16), 1 + random(5000)) : literal(1 + random(16)));
  const any = () => (random(2) ? copy(1 + random(64), 1 + random(40)) : literal(1 + random(random(9) ? 70 : 1500)));

  literal(8);
  for (let phase = 0; phase < 3; phase++) {
    const usual = [ascending, word, narrow, short, longer, any][random(6)];
    for (const end = stored.length + random(5000); stored.length < end;) (random(50) ? usual : any)();
  }
  return { stored: Buffer.from(stored), plain: Buffer.from(plain) };
}

/** Undefined if the kernel refuses the block. */
function decompress(stored, size) {
  const arena = new Arena(memory);
  const at = arena.allocate(stored.length);
  const out = arena.allocateZeroed(size + 4096);
  memory.bytes.set(stored, at);
  const isValid = kernelsFor(memory).snappyDecompress(at, at + stored.length, out, out + size);
  assert.ok(memory.bytes.subarray(out + size + SLACK, out + size + 4096).every((byte) => byte === 0));
  const plain = Buffer.from(memory.bytes.subarray(out, out + size));
  arena.release();
  return isValid ? plain : undefined;
}

describe('the Snappy decoder', () => {
  const random = seeded(1);
  let blocks;
  before(() => (blocks = Array.from({ length: 150 }, () => randomBlock(random))));

  it('decodes every mix of elements', () => {
    for (const { stored, plain } of blocks) assert.ok(decompress(stored, plain.length)?.equals(plain));
  });

  it('refuses a block that is cut short, or is of another size', () => {
    for (const { stored, plain } of blocks) {
      assert.equal(decompress(stored.subarray(0, -1), plain.length), undefined);
      assert.equal(decompress(stored, plain.length + 1), undefined);
      assert.equal(decompress(stored, random(plain.length)), undefined);
    }
  });

  it('refuses a copy from before the start', () => {
    for (const { stored, plain } of blocks) {
      const withCopy = Buffer.concat([stored.subarray(0, 9), Buffer.of(1, 9), stored.subarray(9)]);
      assert.equal(decompress(withCopy, plain.length + 4), undefined);
    }
  });
});
