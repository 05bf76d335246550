import assert from 'node:assert/strict';
import { zstdCompress } from '../../dist/exec/formats/codecs/zstd-compress.js';
import { zstdDecompress } from '../../dist/exec/formats/codecs/zstd-decompress.js';
import { Arena } from '../../dist/exec/memory/arena.js';
import { FencedMemory } from '../support/fenced-memory.js';
import { seeded } from './support.js';

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 40);

const memory = new FencedMemory(16 << 20);
const hex = (digits) => Buffer.from(digits.replaceAll(' ', ''), 'hex');

/** Undefined if the kernel refuses the input. */
function decompress(stored, room) {
  const arena = new Arena(memory);
  const [start, out] = [arena.allocate(stored.length), arena.allocate(room)];
  memory.bytes.set(stored, start);
  const end = zstdDecompress(memory, { start, end: start + stored.length }, { start: out, end: out + room });
  const plain = end ? Buffer.from(memory.bytes.subarray(out, end)) : undefined;
  arena.release();
  return plain;
}

/** Stretches of literals that are more or less skewed, between matches of every length and distance. */
function randomBytes(random, size) {
  const bytes = Buffer.alloc(size);
  const pick = (...choices) => choices[random(choices.length)];
  const [alphabet, skew] = [pick(1, 3, 20, 256), pick(0, 1, 3)];
  const [literals, matches, reach] = [pick(2, 20, 300, 90000), pick(6, 40, 2000, 70000), pick(5, 40, 5000, size)];
  const distances = [1, 2, 3].map(() => 1 + random(reach));
  for (let at = 0; at < size;) {
    for (const end = Math.min(size, at + random(literals)); at < end; at++) {
      bytes[at] = random(alphabet);
      for (let round = 0; round < skew; round++) bytes[at] = random(bytes[at] + 1);
    }
    if (random(2)) distances[random(3)] = 1 + random(reach);
    const distance = distances[random(3)];
    for (const end = Math.min(size, at + random(random(9) ? 12 : matches)); at < end; at++) {
      bytes[at] = bytes[at - distance] ?? 0;
    }
  }
  return bytes;
}

describe('the Zstandard decoder', () => {
  const random = seeded(1);
  let frames;
  before(() => {
    frames = Array.from({ length: 3 * ROUNDS }, (_, round) => {
      const plain = randomBytes(random, random([10, 300, 5000, 5000, 40000, round % 4 ? 900 : 400000][round % 6]) + 1);
      const level = [-5, 1, 3, 7, plain.length < 50000 ? 19 : 3][random(5)];
      return { plain, stored: Buffer.from(zstdCompress(plain, level)) };
    });
  });

  it('gives back what the library compressed', () => {
    for (const { stored, plain } of frames) assert.ok(decompress(stored, plain.length)?.equals(plain));
  });

  it('joins frames, and passes over skippable ones', () => {
    const [first, second] = frames.slice(2);
    const stored = Buffer.concat([first.stored, hex('532a4d18 02000000 ffff'), zstdCompress(hex('')), second.stored]);
    assert.deepEqual(decompress(stored, 1 << 20), Buffer.concat([first.plain, second.plain]));
  });

  it('verifies a checksum', () => {
    const stored = hex('28b52ffd0468f5000078726f7720302c20726f77203134323405005449304a3b70181842434902a5475ecf');
    assert.equal(String(decompress(stored, 100)), [0, 1, 4, 2, 2, 4, 1, 0, 1].map((n) => `row ${n}, `).join(''));
    stored[stored.length - 1]++;
    assert.equal(decompress(stored, 100), undefined);
  });

  it('refuses a frame that is cut short, does not fit, or needs a dictionary', () => {
    for (const { stored, plain } of frames) {
      assert.equal(decompress(stored.subarray(0, 1 + random(stored.length - 1)), plain.length), undefined);
      assert.equal(decompress(stored, random(plain.length)), undefined);
    }
    assert.deepEqual(decompress(hex('28b52ffd 21 00 01 090000 41'), 1), hex('41'));
    assert.equal(decompress(hex('28b52ffd 21 07 01 090000 41'), 1), undefined);
  });

  it('keeps within its buffers, whichever bytes change', () => {
    let refused = 0;
    for (const { stored, plain } of frames) {
      for (let round = 0; round < 20; round++) {
        const damaged = Buffer.from(stored);
        damaged[random(round % 2 ? stored.length : Math.min(stored.length, 80))] ^= 1 + random(255);
        const output = decompress(damaged, plain.length);
        if (output) assert.equal(output.length, plain.length);
        else refused++;
      }
    }
    assert.ok(refused > 5 * frames.length);
  });
});
