import { SECRET_VARIABLE } from '../../exec/cluster/protocol.js';
import { runExecutor } from '../../exec/executor/run-executor.js';
import { parseFlags, UsageError } from './flags.js';

export async function executor(args: string[]): Promise<number> {
  const { driver } = parseFlags(args, { driver: { type: 'string' } });
  if (driver === undefined) throw new UsageError('--driver HOST:PORT is required');
  const secret = process.env[SECRET_VARIABLE];
  if (!secret) throw new UsageError(`${SECRET_VARIABLE} must be set, to the value that the server has`);
  await runExecutor({ driver, secret });
  return 0;
}
