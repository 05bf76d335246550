// What sbatch is given for an executor.
import { join, resolve } from 'node:path';
import { SECRET_VARIABLE } from '../../secret.js';
import { EXECUTOR_NODE_FLAGS, lastingName, type LauncherOptions, memoryWithOverhead } from '../launcher.js';
import { BULTI_SCRIPT } from '../local.js';
import { shellWord, splitWords } from './words.js';

const EXTRA = 'spark.slurm.extraArguments';
/** With these the driver would lose sight of a job, or the job would not be one executor with the secret. */
const RESERVED_OPTION =
  /^(--(array|clusters|error|export|export-file|job-name|output|quiet|requeue|test-only|wait|wrap)(=|$)|-[aeJMoQW])/;
const MEMORY_OPTION = /^--mem(-per-[cg]pu)?(=|$)/;

export class Batch {
  /** Of all the jobs, so that one squeue or scancel can name them. */
  readonly jobName: string;
  readonly outputDirectory: string;
  readonly keepsOutput: boolean;
  /** sbatch hands its own on to the job. */
  readonly environment: Readonly<Record<string, string>>;

  private readonly applicationId: string;
  private readonly command: readonly string[];
  private readonly commonOptions: readonly string[];

  constructor(options: LauncherOptions) {
    const { settings, cores, secret } = options;
    this.applicationId = options.applicationId;
    this.jobName = lastingName(options);
    this.environment = { ...settings['spark.executorEnv.*'], [SECRET_VARIABLE]: secret };
    const givenDirectory = settings['spark.slurm.outputDirectory'];
    this.keepsOutput = givenDirectory !== '';
    this.outputDirectory = resolve(givenDirectory || join(options.dataDirectory, 'slurm-output'));
    if (this.outputDirectory.includes('\\'))
      throw new Error('Slurm cannot write to a path with a backslash: set spark.slurm.outputDirectory');
    const command = splitWords(settings['spark.slurm.executor.command'], 'spark.slurm.executor.command');
    this.command = command.length > 0 ? command : [process.execPath, ...EXECUTOR_NODE_FLAGS, BULTI_SCRIPT];

    const extra = splitWords(settings[EXTRA], EXTRA);
    const reserved = extra.find((word) => RESERVED_OPTION.test(word));
    if (reserved) throw new Error(`${EXTRA} cannot hold ${reserved}: the driver would lose track of its jobs`);
    const memory = `${Math.ceil(memoryWithOverhead(options) / 2 ** 20)}M`;
    const values = {
      nodes: 1,
      ntasks: 1,
      'cpus-per-task': cores,
      // Slurm refuses two ways of asking for memory.
      mem: extra.some((word) => MEMORY_OPTION.test(word)) ? '' : memory,
      partition: settings['spark.slurm.partition'],
      account: settings['spark.slurm.account'],
      qos: settings['spark.slurm.qos'],
      time: Math.ceil(settings['spark.slurm.timeLimit'] / 60_000),
    };
    this.commonOptions = [
      // A job that ran again would dial under an id that has been given up.
      '--parsable',
      '--no-requeue',
      '--export=ALL',
      `--job-name=${this.jobName}`,
      ...Object.entries(values).flatMap(([name, value]) => (value ? `--${name}=${value}` : [])),
      ...extra,
    ];
  }

  outputFile(executorId: string): string {
    return join(this.outputDirectory, `${this.applicationId}-exec-${executorId}.out`);
  }

  options(executorId: string): string[] {
    return [`--output=${this.outputFile(executorId).replaceAll('%', '%%')}`, ...this.commonOptions];
  }

  /** By `exec`, the executor is the process that Slurm signals, and whose end is the job's. */
  script(flags: readonly string[]): string {
    return `#!/bin/sh\nexec ${[...this.command, 'executor', ...flags].map(shellWord).join(' ')}\n`;
  }
}
