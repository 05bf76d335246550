// A task runner whose tasks do what their input says. It notes what happens to it in the stage's `log` file.
import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { SqlError } from '../../dist/catalog/errors.js';
import { LostOutput } from '../../dist/exec/cluster/task.js';

// (module (func (export "spin") (loop (br 0))))
const SPIN = Buffer.from('0061736d0100000001040160000003020100070801047370696e00000a0901070003400c000b0b', 'hex');
const pause = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

const FAULTS = {
  io: () => readFileSync('/no/such/file'),
  data() {
    throw new SqlError('22012', 'division by zero', { hint: 'Do not.' });
  },
  memory() {
    throw new SqlError('53200', 'out of memory');
  },
  disk() {
    throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC', syscall: 'write' });
  },
  bug: () => undefined.field,
  lost() {
    throw new LostOutput({ stageId: 7, index: 3 });
  },
  crashThread: () => process.exit(3),
  crashProcess: () => process.kill(process.pid, 'SIGKILL'),
  heap() {
    for (const hoard = []; ;) hoard.push(new Array(100_000).fill(0.5));
  },
  spin: () => new WebAssembly.Instance(new WebAssembly.Module(SPIN)).exports.spin(),
  block(folder) {
    execFileSync('mkfifo', [join(folder, 'pipe')]);
    writeFileSync(join(folder, 'blocked'), '');
    openSync(join(folder, 'pipe'), 'r');
  },
};

export function createTaskRunner({ executorId, memoryBytes, scratchDirectory }) {
  if (existsSync(join(dirname(scratchDirectory), 'sabotage'))) throw new Error('the runner is sabotaged');
  const stages = new Set();
  const notices = [];
  const endedQueries = [];
  let openTasks = 0;

  function* perform(attempt, input, checkCancelled, note) {
    const folder = join(scratchDirectory, String(attempt.queryId));
    const writeFile = () => {
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, String(attempt.attemptId)), 'data');
    };
    if (input.writeFile) writeFile();
    for (let number = 0; number < (input.chunks ?? 0); number++) {
      if (number === input.faultAt) break;
      // A view into a larger buffer, as of WebAssembly memory.
      const chunk = new Uint32Array((input.chunkBytes ?? 16) / 4 + 1).subarray(1).fill(input.salt ?? 0);
      chunk.set([attempt.index, number]);
      note('chunk');
      yield new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    }
    if (input.until) note('wait');
    try {
      while (input.until && !existsSync(input.until)) {
        checkCancelled();
        pause(2);
      }
    } finally {
      if (input.writeFileLate) {
        pause(100);
        writeFile();
      }
    }
    if (input.sleep) pause(input.sleep);
    if (input.fault) {
      note('fault');
      FAULTS[input.fault](folder);
    }
    const { echo } = input;
    const seen = { stages: stages.size, notices, endedQueries, otherOpenTasks: openTasks - 1 };
    return { echo, executorId, memoryBytes, threadId, environment: input.environment && { ...process.env }, ...seen };
  }

  return {
    start(attempt, stage, input, checkCancelled) {
      const note = (event) => stage.log && appendFileSync(stage.log, `${event} ${attempt.index}\n`);
      stages.add(stage);
      openTasks++;
      note('start');
      const steps = perform(attempt, input, checkCancelled, note);
      return {
        step() {
          const { done, value } = steps.next();
          return done ? { done, result: value } : { done, chunk: value };
        },
        close() {
          openTasks--;
          note('close');
        },
      };
    },
    endQuery: (queryId) => endedQueries.push(queryId),
    notify: (message) => notices.push(message),
    idle: () => notices.push('idle'),
  };
}
