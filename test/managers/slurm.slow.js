import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../support/waiting.js';
import { open, SECRET, useEnvironment } from './launching.js';
import { canRunSlurm, Slurm } from './one-node-slurm.js';
import { itKeepsAPool } from './pool.js';

const CONF = { 'spark.slurm.pollInterval': '200ms' };
const SLEEPER = { 'spark.slurm.executor.command': "sh -c 'exec sleep 100'" };
const HELD = { 'spark.slurm.extraArguments': '--hold' };

(canRunSlurm || process.env.CI ? describe : describe.skip)('executors under Slurm', () => {
  let slurm;
  before(async () => (slurm = await Slurm.start()));
  after(() => slurm?.stop());

  const untilJobs = (count) => until(async () => (await slurm.jobs()).length === count, count, { interval: 50 });

  itKeepsAPool(() => ({
    ...{ master: 'slurm', env: slurm.env, conf: CONF },
    held: () => slurm.jobs(),
    takeAway: (id) => slurm.run('scancel', id),
    killedCause: /executor ended.*job \d+ on only failed by signal 9/,
    takenCause: /executor ended.*job \d+ on only was cancelled/,
    broken: { 'spark.slurm.executor.command': '/no/such/bulti' },
    brokenCause: /job \d+ on only failed with exit code 127: .*\/no\/such\/bulti: not found/,
  }));

  describe('the launcher', () => {
    let directory;
    let launchers;
    const calls = (program) => readFileSync(join(directory, 'calls'), 'utf8').match(RegExp(`^${program} .*`, 'gm'));
    const start = async (conf) => launchers[launchers.push(await open('slurm', directory, { ...CONF, ...conf })) - 1];

    beforeEach(() => {
      launchers = [];
      directory = mkdtempSync(join(slurm.directory, 'driver-'));
      // These note each call, and sbatch keeps its answer back while there is a file `slow`.
      for (const program of ['sbatch', 'squeue', 'scancel']) {
        const lines = [
          `echo "${program} $*" >> ${directory}/calls`,
          `/usr/bin/${program} "$@" || exit`,
          program === 'sbatch' ? `while [ -e ${directory}/slow ]; do sleep 0.05; done` : '',
        ];
        writeFileSync(join(directory, program), `#!/bin/sh\n${lines.join('\n')}\n`, { mode: 0o700 });
      }
    });
    useEnvironment(() => ({ ...slurm.env, PATH: `${directory}:${process.env.PATH}` }));
    afterEach(async () => {
      for (const launcher of launchers) await launcher.close();
      await untilJobs(0);
    });

    it('is tested against daemons that listen on loopback alone', () => {
      const ports = readFileSync(slurm.env.SLURM_CONF, 'utf8').match(/(?<=Port=)\d+/g);
      const sockets = ports.map((port) => execFileSync('ss', ['-Hltn', `sport = :${port}`], { encoding: 'utf8' }));
      assert.deepEqual(
        sockets.map((line) => line.split(/\s+/)[3]),
        ports.map((port) => `127.0.0.1:${port}`),
      );
    });

    it('asks for what the settings say, and keeps the secret out of the script and the command line', async () => {
      const launcher = await start({
        ...{ 'spark.slurm.partition': 'other', 'spark.slurm.account': 'sales', 'spark.slurm.qos': 'normal' },
        ...{ 'spark.slurm.timeLimit': '90s', 'spark.slurm.extraArguments': `--hold --comment="it's $HOME; ls"` },
      });
      const { process: job } = launcher.launch();
      await until(() => job.obstacle, 'the job is seen');
      const [id] = await slurm.jobs();
      assert.equal(job.obstacle, `job ${id} is pending: JobHeldUser`);
      const asked = await slurm.run('squeue', '--noheader', '--format=%P|%a|%l|%c|%m|%k');
      assert.equal(asked, "other|sales|2:00|2|1.50G|it's $HOME; ls");
      // With no accounting database, Slurm does not keep it.
      assert.match(calls('sbatch').at(-1), / --qos=normal /);
      const script = await slurm.run('scontrol', 'write', 'batch_script', id, '-');
      assert.match(script, /^exec '.*bulti\.js' 'executor'$/m);
      assert.ok(![script, ...calls('sbatch')].some((text) => text.includes(SECRET)));
    });

    it("hands users' text to the job as it is, and keeps its output in a given folder", async () => {
      const odd = `a'b "c" $(touch ${directory}/ran) \`touch ${directory}/ran\`;\n#SBATCH --hold\n\\ %j *`;
      const [folder, script] = [join(directory, "out %j 'x'"), join(directory, 'print it.js')];
      writeFileSync(script, 'const { env, argv } = process;\nconsole.log(JSON.stringify([argv.slice(2), env]));');
      const launcher = await start({
        ...{ 'spark.slurm.outputDirectory': folder, 'spark.executorEnv.Odd_Name': odd },
        'spark.slurm.executor.command': `${process.execPath} "${script}" '$HOME'`,
      });
      const { process: job, name } = launcher.launch([odd]);
      assert.match(await job.exited, /^job \d+ on only ended/);
      await launcher.close();
      const [args, env] = JSON.parse(readFileSync(join(folder, `${name}.out`), 'utf8'));
      assert.deepEqual([args, env.Odd_Name, env.BULTI_CLUSTER_SECRET], [['$HOME', 'executor', odd], odd, SECRET]);
      assert.ok(!existsSync(join(directory, 'ran')));
    });

    it('refuses at the start what could never run', async () => {
      const refusals = [
        [{ 'spark.slurm.partition': 'nowhere' }, /sbatch failed: .*invalid partition specified: nowhere/],
        [{ 'spark.executor.memoryOverhead': '1TB' }, /sbatch failed: .*Requested node configuration is not available/],
        [{ 'spark.slurm.extraArguments': '--colour=red' }, /sbatch failed: unrecognized option '--colour=red'/],
        [{ 'spark.slurm.extraArguments': '--array=1-4' }, /extraArguments cannot hold --array=1-4/],
        [{ 'spark.slurm.extraArguments': '--comment="a' }, /extraArguments has a quotation that is not closed/],
        [{ 'spark.slurm.outputDirectory': '/proc/none' }, /cannot make spark.slurm.outputDirectory/],
      ];
      for (const [conf, message] of refusals) await assert.rejects(start(conf), message);
      process.env.PATH = '/nowhere';
      await assert.rejects(start(), /--master slurm needs sbatch on the PATH/);
    });

    it('starts while a partition is down, and says what its job waits for', async () => {
      await slurm.run('scontrol', 'update', 'PartitionName=other', 'State=DOWN');
      try {
        const { process: job } = (await start({ 'spark.slurm.partition': 'other' })).launch();
        await until(() => /is pending: PartitionDown$/.test(job.obstacle), 'the reason is known');
        await slurm.run('scancel', ...(await slurm.jobs()));
        assert.match(await job.exited, /^job \d+ was cancelled$/);
      } finally {
        await slurm.run('scontrol', 'update', 'PartitionName=other', 'State=UP');
      }
    });

    it('gives up a job that Slurm would keep pending for ever', async () => {
      const { process: job } = (await start({ 'spark.slurm.timeLimit': '2h' })).launch();
      assert.match(await job.exited, /^job \d+ can never start: Partition(TimeLimit|Config; it asks for more time)/);
      await untilJobs(0);
    });

    it('names the output folder when a node lacks it', async () => {
      const launcher = await start();
      rmSync(join(directory, 'slurm-output'), { recursive: true });
      assert.match(await launcher.launch().process.exited, /left no output: is .*slurm-output on every node/);
    });

    it("polls and cancels all its jobs at once, whatever the user's defaults, and rests when they have joined", async () => {
      Object.assign(process.env, { SQUEUE_PARTITION: 'other', SCANCEL_STATE: 'SUSPENDED' });
      const launcher = await start(HELD);
      delete process.env.SQUEUE_PARTITION;
      const jobs = Array.from({ length: 5 }, () => launcher.launch().process);
      await until(() => jobs.every(({ obstacle }) => obstacle), 'all are seen');
      for (const job of jobs) job.joined();
      const polls = calls('squeue').length;
      assert.ok(polls < jobs.length);
      await sleep(500);
      assert.equal(calls('squeue').length, polls);
      for (const job of jobs) job.kill(false);
      await untilJobs(0);
      assert.equal(calls('scancel').filter((call) => /( \d+){5}$/.test(call)).length, 1);
    });

    it('cancels a job whose sbatch is in flight, and submits none that was withdrawn before its turn', async () => {
      for (const isClosing of [false, true]) {
        const launcher = await start(HELD);
        writeFileSync(join(directory, 'slow'), '');
        const jobs = [launcher.launch().process, launcher.launch().process];
        await untilJobs(1);
        for (const job of jobs) job.kill(false);
        await Promise.all(jobs.map(({ exited }) => exited));
        const closing = isClosing && launcher.close();
        rmSync(join(directory, 'slow'));
        await closing;
        await untilJobs(0);
      }
      assert.equal(calls('sbatch').filter((call) => !call.includes('--test-only')).length, 2);
    });

    it("cancels the jobs of an earlier run on its data directory, and nobody else's", async () => {
      const earlier = await start(HELD);
      const elsewhere = join(directory, 'elsewhere');
      mkdirSync(elsewhere);
      const neighbour = await open('slurm', elsewhere, HELD);
      launchers.push(neighbour);
      earlier.launch();
      await untilJobs(1);
      neighbour.launch();
      await untilJobs(2);
      const [, kept] = await slurm.jobs();
      await start();
      assert.deepEqual(await slurm.jobs(), [kept]);
      await neighbour.close();
      assert.deepEqual(readdirSync(elsewhere), []);
    });

    it('keeps its jobs through an outage of the controller, and then cancels what it could not', async () => {
      const launcher = await start(SLEEPER);
      const [joined, starting, dismissed] = Array.from({ length: 3 }, () => launcher.launch().process);
      await until(() => /is running on only/.test(dismissed.obstacle), 'they run');
      const ids = await slurm.jobs();
      joined.joined();
      await slurm.stopDaemon('slurmctld');
      dismissed.kill(false);
      await until(() => calls('scancel').length > 2, 'scancel has failed, and is run again');
      await slurm.startController();
      await untilJobs(2);
      assert.deepEqual(await slurm.jobs('--states=RUNNING'), ids.slice(0, 2));
      assert.equal(await Promise.race([joined.exited, starting.exited, 'neither']), 'neither');
    });
  });
});
