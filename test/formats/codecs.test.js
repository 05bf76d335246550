import assert from 'node:assert/strict';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { decodeWhole } from '../../dist/exec/formats/codecs/zlib.js';

const PLAIN = Buffer.from(Array.from({ length: 2000 }, (_, i) => (i * i) % 1009).join());

describe("decoding with zlib's handles", () => {
  for (const [wrapping, compress] of Object.entries({
    gzip: gzipSync,
    zlib: deflateSync,
    brotli: brotliCompressSync,
  })) {
    it(`refuses ${wrapping} that is cut short, damaged or too long, and is sound afterwards`, () => {
      const stored = compress(PLAIN);
      const decodes = () => {
        const out = Buffer.alloc(PLAIN.length + 1);
        assert.equal(decodeWhole(wrapping, stored, out), PLAIN.length);
        assert.ok(out.subarray(0, -1).equals(PLAIN));
      };
      for (const [input, room] of [
        [stored.subarray(0, -1), PLAIN.length + 1],
        [Buffer.from(stored).fill(0xff, 1, 40), PLAIN.length + 1],
        [stored, 100],
      ]) {
        decodes();
        assert.equal(decodeWhole(wrapping, input, Buffer.alloc(room)), undefined);
      }
      decodes();
    });
  }
});
