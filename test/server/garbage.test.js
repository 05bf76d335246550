import assert from 'node:assert/strict';
import fc from 'fast-check';
import { startServer } from '../support/server.js';
import {
  bind,
  close,
  describeMessage,
  execute,
  flush,
  frame,
  int32,
  parse,
  query,
  startup,
  sync,
  Wire,
} from '../support/wire.js';

const SOUND = [
  query('SELECT 1'),
  query('BEGIN'),
  parse('SELECT $1::int + 1, $2::numeric', { oids: [23] }),
  bind({ formats: [1, 0], values: [int32(1), '2.5'], results: [1] }),
  describeMessage('S'),
  describeMessage('P'),
  execute('', 1),
  close('P'),
  flush,
  sync,
];

const bytes = fc.uint8Array({ maxLength: 40 }).map((array) => Buffer.from(array));
const damaged = (message) =>
  fc.tuple(message, fc.nat(), fc.nat(255)).map(([original, place, byte]) => {
    const copy = Buffer.from(original);
    copy[place % copy.length] = byte;
    return copy;
  });
const sound = fc.constantFrom(...SOUND);
const framedNoise = fc.tuple(fc.constantFrom(...'QPBDECHSFdcf'), bytes).map(([type, body]) => frame(type, body));

describe('garbage on the wire', () => {
  let server;
  before(async () => (server = await startServer({ executors: 1 })));
  after(() => server?.stop());

  /** Ends with Terminate, and then hangs up in case a damaged length has swallowed that. */
  async function survives(wire, messages) {
    const timer = setTimeout(() => wire.socket.end(), 20);
    wire.send(...messages, frame('X'));
    for (let reply; reply !== 'closed';) assert.doesNotMatch((reply = await wire.next()), /XX000/);
    clearTimeout(timer);
  }

  afterEach(async () => {
    const { rows, end } = await server.connect();
    assert.deepEqual(await rows('SELECT 1').finally(end), [['1']]);
  });

  it('in place of the start-up message', () =>
    fc.assert(
      fc.asyncProperty(fc.oneof(bytes, damaged(fc.constant(startup({ options: '-c TimeZone=UTC' })))), (message) =>
        survives(new Wire(server.port), [message]),
      ),
      { seed: 2, numRuns: 100 },
    ));

  it('among sound messages', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.oneof(sound, sound, damaged(sound), framedNoise), { minLength: 4, maxLength: 12 }),
        async (messages) => survives(await Wire.login(server.port), messages),
      ),
      { seed: 3, numRuns: 200 },
    ));
});
