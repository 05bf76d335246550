import { rm } from 'node:fs/promises';
import { log } from '../../../log.js';
import { makeFolders } from '../../../storage/make-folders.js';
import type { OpenLauncher } from '../launcher.js';
import { Batch } from './batch.js';
import { Commands } from './commands.js';
import { Jobs } from './jobs.js';

/** At shutdown, for the command under way, and again for the last scancel. */
const CLOSING_PATIENCE = 10_000;
/** Refusals that pass: nodes or a partition are down, or the user has too many jobs for now. */
const PASSING_REFUSAL = /Required (node|partition) not available|temporarily|MaxSubmitJob|GrpSubmitJob/i;

export const openSlurm: OpenLauncher = async (options) => {
  const { settings } = options;
  const batch = new Batch(options);
  const commands = new Commands(batch.jobName, batch.environment);
  const removeOutput = () =>
    batch.keepsOutput || rm(batch.outputDirectory, { recursive: true, force: true }).catch(() => {});

  // A job that would be refused stops the server now, and not its first query.
  await commands.test(batch.options('0'), batch.script([])).catch((error: Error) => {
    if (!PASSING_REFUSAL.test(error.message)) throw error;
    log.write('warn', 'executors will have to wait', { reason: error.message });
  });
  await commands.cancelAll();
  await removeOutput();
  try {
    makeFolders(batch.outputDirectory);
  } catch (cause) {
    throw new Error(`cannot make spark.slurm.outputDirectory: ${(cause as Error).message}`, { cause });
  }

  const jobs = new Jobs(commands, batch, settings['spark.slurm.pollInterval']);
  return {
    isLocal: false,
    startTimeout: settings['spark.slurm.allocation.executor.timeout'] || Infinity,
    launch: (request) => jobs.launch(request),
    async close() {
      await jobs.stop(CLOSING_PATIENCE);
      await commands.cancelAll(AbortSignal.timeout(CLOSING_PATIENCE)).catch(({ message: reason }: Error) => {
        log.write('warn', 'clean-up is left to the next start', { reason });
      });
      await removeOutput();
    },
  };
};
