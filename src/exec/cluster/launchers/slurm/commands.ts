// Slurm's commands, run with no shell.
import { execFile } from 'node:child_process';
import { SECRET_VARIABLE } from '../../secret.js';
import { lastWords } from '../placement.js';

/** Well past Slurm's own limit on a message, which is 10 s unless the site has raised it. */
const TIME_LIMIT = 120_000;
const MAX_OUTPUT_BYTES = 64 * 2 ** 20;
/** A user's defaults for the commands, which would hide jobs, or change what a submission or a cancellation is. */
const MEDDLING_VARIABLE = /^(SQUEUE_|SCANCEL_|SBATCH_(ARRAY_INX|CLUSTERS|ERROR|WAIT)$)/;
/** A size that is left out means no padding and no cutting. The reason comes last, since it is free text. */
const FIELDS = 'JobID:|,State:|,exit_code:|,NodeList:|,Reason:';

export interface JobRecord {
  readonly state: string;
  /** As wait(2) gives it, or as `code:signal`. */
  readonly exitStatus: string;
  readonly node: string;
  readonly reason: string;
}

export class Commands {
  private readonly environment: NodeJS.ProcessEnv;
  private readonly filters: readonly string[];

  constructor(
    jobName: string,
    private readonly jobEnvironment: NodeJS.ProcessEnv,
  ) {
    const isKept = ([name]: [string, unknown]) => name !== SECRET_VARIABLE && !MEDDLING_VARIABLE.test(name);
    this.environment = Object.fromEntries(Object.entries(process.env).filter(isKept));
    this.filters = [`--name=${jobName}`, `--user=${process.getuid?.()}`];
  }

  /** Resolves to the job's id. */
  async submit(options: readonly string[], script: string, signal: AbortSignal): Promise<string> {
    const printed = await run('sbatch', options, { ...this.environment, ...this.jobEnvironment }, signal, script);
    // A site's filter may print lines of its own.
    const [, id] = /^(\d+)(?:;\S+)?$/m.exec(printed) ?? [];
    if (!id) throw new Error(`sbatch gave no job id: ${lastWords(printed)}`);
    return id;
  }

  /** Rejects if Slurm would not take or run such a job. */
  async test(options: readonly string[], script: string): Promise<void> {
    await run('sbatch', ['--test-only', ...options], this.environment, undefined, script);
  }

  /** By id, with those that ended in the last few minutes. */
  async list(signal?: AbortSignal): Promise<Map<string, JobRecord>> {
    const options = ['--noheader', '--all', '--states=all', `--Format=${FIELDS}`, ...this.filters];
    const printed = await run('squeue', options, this.environment, signal);
    const lines = [...printed.matchAll(/^(\d+)\|(\w+)\|([\d:]*)\|([^|\n]*)\|(.*)$/gm)];
    return new Map(lines.map(([, id, state, exitStatus, node, reason]) => [id, { state, exitStatus, node, reason }]));
  }

  async cancel(ids: readonly string[], signal: AbortSignal): Promise<void> {
    await run('scancel', ['--quiet', ...ids], this.environment, signal);
  }

  /** Also those whose ids never came back, and those of an earlier run. */
  async cancelAll(signal?: AbortSignal): Promise<void> {
    await run('scancel', ['--quiet', ...this.filters], this.environment, signal);
  }
}

function run(
  program: string,
  args: readonly string[],
  env: NodeJS.ProcessEnv,
  signal: AbortSignal | undefined,
  input = '',
): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { env, signal, timeout: TIME_LIMIT, maxBuffer: MAX_OUTPUT_BYTES };
    const child = execFile(program, args, options, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      if (error.code === 'ENOENT') return reject(new Error(`--master slurm needs ${program} on the PATH`));
      const said = lastWords(stderr.replace(/^[\w/]+: (error: )?/gm, ''));
      const ending = error.killed || signal?.aborted ? 'it did not end in time' : `code ${error.code ?? error.signal}`;
      reject(new Error(`${program} failed: ${said || ending}`));
    });
    // It may exit before it has read.
    child.stdin?.on('error', () => {}).end(input);
  });
}
