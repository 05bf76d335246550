// The process that the local launcher starts: main.js HOST:PORT EXECUTOR_ID
import { SECRET_VARIABLE } from '../cluster/protocol.js';
import { runExecutor } from './run-executor.js';

const [driver, executorId] = process.argv.slice(2);
const secret = process.env[SECRET_VARIABLE] ?? '';
delete process.env[SECRET_VARIABLE];

try {
  await runExecutor({ driver, secret, executorId });
} catch (error) {
  console.error(`executor ${executorId}: ${(error as Error).message}`);
  process.exitCode = 1;
}
