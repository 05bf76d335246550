import assert from 'node:assert/strict';
import fc from 'fast-check';
import thrift from 'thrift';
import { SqlError } from '../../dist/catalog/errors.js';
import { REQUESTS } from '../../dist/server/thrift/structs.js';
import { MessageReader } from '../../dist/server/thrift/wire/message.js';
import { T } from './hive.js';

const MAX_BYTES = 4096;
const CUT_SHORT = new Error('the bytes ran out');

async function decode(bytes) {
  let place = 0;
  const take = (count) => {
    assert.ok(count >= 0 && place + count <= MAX_BYTES, `asked for ${count} bytes`);
    if (place + count > bytes.length) throw CUT_SHORT;
    return bytes.subarray(place, (place += count));
  };
  const { method, sequence, body } = await new MessageReader(take, () => MAX_BYTES).read();
  return { method, sequence, place, request: body.fields.has(1) && REQUESTS.execute.read(body.fields.get(1), 'req') };
}

/** By Apache Thrift's own writer. */
function encode(sequence, { sessionId, confOverlay, ...request }) {
  let written;
  const protocol = new thrift.TBinaryProtocol(new thrift.TBufferedTransport(undefined, (bytes) => (written = bytes)));
  protocol.writeMessageBegin('ExecuteStatement', thrift.Thrift.MessageType.CALL, sequence);
  protocol.writeFieldBegin('req', thrift.Thrift.Type.STRUCT, 1);
  new T.TExecuteStatementReq({
    ...request,
    sessionHandle: { sessionId },
    confOverlay: Object.fromEntries(confOverlay),
  }).write(protocol);
  protocol.writeFieldStop();
  protocol.flush();
  return written;
}

const text = fc.string({ unit: 'grapheme', maxLength: 12 }).filter((each) => !each.includes('\0'));
const half = fc.uint8Array({ minLength: 16, maxLength: 16 }).map((each) => Buffer.from(each));
const requests = fc.record({
  sessionId: fc.record({ guid: half, secret: half }, { noNullPrototype: true }),
  statement: text,
  confOverlay: fc
    .array(
      fc.tuple(
        text.map((key) => `a.${key}`),
        text,
      ),
      { maxLength: 4 },
    )
    .map((pairs) => new Map(pairs)),
  runAsync: fc.boolean(),
  queryTimeout: fc.maxSafeInteger(),
});

describe("Thrift's decoder", () => {
  it('reads what the reference library writes, to its last byte', () =>
    fc.assert(
      fc.asyncProperty(fc.integer(), requests, async (sequence, request) => {
        const bytes = encode(sequence, request);
        const { sessionId, ...rest } = request;
        const expected = { sessionHandle: { sessionId }, ...rest };
        assert.deepEqual(await decode(bytes), {
          method: 'ExecuteStatement',
          sequence,
          place: bytes.length,
          request: expected,
        });
      }),
      { seed: 1, numRuns: 100 },
    ));

  it('meets damaged bytes with a refusal, and never asks for more than its limit', async () => {
    const byte = fc.oneof(fc.constantFrom(0, 11, 12, 13, 15, 127, 255), fc.nat(255));
    const codes = new Set();
    await fc.assert(
      fc.asyncProperty(
        requests,
        fc.array(fc.tuple(fc.nat(), byte), { minLength: 1, maxLength: 4 }),
        async (request, damage) => {
          const bytes = encode(1, request);
          for (const [place, value] of damage) bytes[place % bytes.length] = value;
          await decode(bytes).catch((error) => {
            if (error instanceof SqlError) codes.add(error.code);
            else if (error !== CUT_SHORT) throw error;
          });
        },
      ),
      { seed: 2, numRuns: 1000 },
    );
    assert.deepEqual([...codes].sort(), ['08P01', '0A000', '22021']);
  });
});
