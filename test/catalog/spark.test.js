import assert from 'node:assert/strict';
import fc from 'fast-check';
import { functionId } from '../../dist/catalog/functions/definition.js';
import { SPARK_FAMILIES } from '../../dist/catalog/functions/spark/index.js';
import { parseJavaPattern } from '../../dist/catalog/functions/spark/java-pattern.js';
import { javaPatternReader } from '../../dist/catalog/functions/spark/java-pattern-reading.js';
import { writeByJavaPattern } from '../../dist/catalog/functions/spark/java-pattern-writing.js';
import { xxh64 } from '../../dist/catalog/functions/spark/xxhash.js';
import { firstInstant, javaZone } from '../../dist/catalog/functions/spark/zones.js';
import { SqlError } from '../../dist/catalog/errors.js';
import { typeName } from '../../dist/catalog/types/names.js';
import { environment, typeOf, valueOf } from './oracle.js';
import { joined, seeded, typedSample, words } from './samples.js';

describe("Spark's functions", () => {
  it('XXH64 gives the published digests', () => {
    const digest = (text) => BigInt.asUintN(64, xxh64(Buffer.from(text), 0n)).toString(16);
    assert.equal(digest(''), 'ef46db3751d8e999');
    assert.equal(digest('Nobody inspects the spammish repetition'), 'fbcea83c8a378bf1');
  });

  it('a Java pattern reads back the instant that it wrote', () => {
    const patterns = [
      "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
      'd MMMM y G h:m:s.SSSSSSSSS a Z',
      'yyyyDDDkkmmssSSSSSS[ OOOO]',
    ];
    const zones = ['UTC', 'America/St_Johns', 'Asia/Kathmandu', '-08:00'];
    const instants = fc.bigInt({ min: 0n, max: 4_000_000_000_000_000n });
    const readsBack = (instant, pattern, name) => {
      const text = writeByJavaPattern(instant, parseJavaPattern(pattern), javaZone(name));
      const { local, zone } = javaPatternReader(pattern)(text);
      assert.equal(firstInstant(local, zone), instant, text);
    };
    fc.assert(fc.property(instants, fc.constantFrom(...patterns), fc.constantFrom(...zones), readsBack), {
      seed: 1,
      numRuns: 300,
    });
  });

  it('keep what they promise of errors and NULLs, whatever they are given', () => {
    const random = seeded(3);
    const notation = joined(words("yyyy MM d HH S [ ] ' % s 05d .2f $ # 0 , . ( ) \\ * a day UTC + 1 😀"), 4);
    const sampleOf = (type) =>
      type === 'text' && random(2) ? { type, text: notation(random) } : typedSample(type, random);
    // The samples hold no maps, and counts that would make huge text.
    const skipped = new Set(['get', 'space']);
    for (const fn of SPARK_FAMILIES.flatMap(({ functions }) => functions).filter(({ name }) => !skipped.has(name))) {
      const shared = typedSample('any', random).type;
      const params = fn.variadic ? [...fn.params, fn.params.at(-1)] : fn.params;
      const given = params.map((param) => ({
        type: typeOf(param === 'same' || param === 'any' ? shared : typedSample(param, random).type),
      }));
      const argTypes = fn.argumentTypes?.(given) ?? given.map(({ type }) => type);
      for (let round = 0; round < 15; round++) {
        const samples = argTypes.map(({ kind }) => sampleOf(kind));
        const types = samples.map((sample, i) => (argTypes[i].kind === 'numeric' ? typeOf(sample.type) : argTypes[i]));
        const type = typeof fn.returns === 'function' ? fn.returns(types.map((each) => ({ type: each }))) : fn.returns;
        const call = `${functionId(fn)} of ${types.map(typeName)}: ${samples.map(({ text }) => text)}`;
        const args = samples.map((sample) => (fn.nulls === 'custom' && random(4) === 0 ? null : valueOf(sample)));
        let result;
        try {
          result = fn.body({ argTypes: types, type, environment, partition: 0, seed: 0 })(...args);
        } catch (error) {
          assert.ok(error instanceof SqlError && !fn.total, `${call}: ${error}`);
          continue;
        }
        assert.ok(result !== undefined && (result !== null || fn.nulls !== 'strict'), `${call} gave ${result}`);
      }
    }
  });
});
