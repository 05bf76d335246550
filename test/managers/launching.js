// Drives a launcher with no driver behind it.
import { randomBytes } from 'node:crypto';
import { configuredValues } from '../../dist/catalog/settings/values.js';
import { ExecutorOutput } from '../../dist/exec/cluster/executor-output.js';
import { openLauncher } from '../../dist/exec/cluster/launchers/index.js';

export const SECRET = 'a secret of the whole cluster';

/** Gives these variables to each test of the suite, and afterwards undoes whatever the test did to the environment. */
export function useEnvironment(variables) {
  let original;
  beforeEach(() => {
    original = { ...process.env };
    Object.assign(process.env, variables());
  });
  afterEach(() => {
    for (const name of Object.keys(process.env)) if (!(name in original)) delete process.env[name];
    Object.assign(process.env, original);
  });
}

/** Its `close` withdraws what was launched first, as the driver does. */
export async function open(master, dataDirectory, conf) {
  const applicationId = `bulti-${randomBytes(5).toString('hex')}`;
  const sizes = { cores: 2, memoryBytes: 2 ** 30 };
  const settings = configuredValues(conf);
  const launcher = await openLauncher({ master, dataDirectory, applicationId, secret: SECRET, ...sizes, settings });
  const launched = [];
  let closing;
  return {
    launch(flags = []) {
      const executorId = String(launched.length + 1);
      const output = new ExecutorOutput(executorId);
      const process = launcher.launch({ executorId, flags, output });
      launched.push(process);
      return { process, output, name: `${applicationId}-exec-${executorId}` };
    },
    close() {
      for (const process of launched) process.kill(false);
      return (closing ??= launcher.close());
    },
  };
}
