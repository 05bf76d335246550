// A real Slurm of one node, with its own key, state and ports, that listens on loopback alone.
import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePorts } from '../support/ports.js';
import { temporaryDirectory } from '../support/server.js';
import { until } from '../support/waiting.js';

const PROGRAMS = ['/usr/sbin/munged', '/usr/sbin/slurmctld', '/usr/sbin/slurmd', '/usr/bin/sbatch', '/usr/bin/unshare'];

export const canRunSlurm = process.getuid() === 0 && PROGRAMS.every(existsSync);

const configuration = (directory, [controllerPort, nodePort]) => `
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=${directory}/munge.socket
SlurmUser=root
StateSaveLocation=${directory}/state
SlurmdSpoolDir=${directory}/spool
SlurmctldPidFile=${directory}/slurmctld.pid
SlurmdPidFile=${directory}/slurmd.pid
SlurmctldLogFile=${directory}/slurmctld.log
SlurmdLogFile=${directory}/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
MessageTimeout=3
ReturnToService=2
NodeName=only NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=32000
PartitionName=main Nodes=only Default=YES MaxTime=60
PartitionName=other Nodes=only
`;

export class Slurm {
  directory = temporaryDirectory();
  env = { SLURM_CONF: join(this.directory, 'slurm.conf') };
  #daemons = new Map();

  static async start() {
    const slurm = new Slurm();
    await slurm.#start().catch(async (error) => {
      const logs = ['slurmctld', 'slurmd'].map((name) => join(slurm.directory, `${name}.log`)).filter(existsSync);
      error.message += logs.map((path) => `\n${readFileSync(path, 'utf8')}`).join('');
      await slurm.#stopDaemons();
      throw error;
    });
    return slurm;
  }

  async run(program, ...args) {
    return (await promisify(execFile)(program, args, { env: { ...process.env, ...this.env } })).stdout.trim();
  }

  /** The ids of those that have not ended. */
  async jobs(...filters) {
    return (await this.run('squeue', '--noheader', '--format=%i', '--sort=i', ...filters)).match(/\d+/g) ?? [];
  }

  async startController() {
    this.#spawn('slurmctld', '-D');
    const isUp = async () =>
      /^(idle|mixed)$/.test(await this.run('sinfo', '-h', '-p', 'main', '-o', '%T').catch(String));
    await until(isUp, 'Slurm has its node', { milliseconds: 60_000, interval: 100 });
  }

  async stopDaemon(name) {
    const { child, exited } = this.#daemons.get(name);
    child.kill('SIGTERM');
    await exited;
    this.#daemons.delete(name);
  }

  async stop() {
    try {
      if (!this.#daemons.has('slurmctld')) await this.startController();
      await this.run('scancel', '--user=root');
      await until(async () => (await this.jobs()).length === 0, 'the jobs have ended', { interval: 100 });
    } finally {
      await this.#stopDaemons();
    }
  }

  async #start() {
    const at = (name) => join(this.directory, name);
    chmodSync(this.directory, 0o755);
    for (const name of ['state', 'spool']) mkdirSync(at(name));
    writeFileSync(at('slurm.conf'), configuration(this.directory, await freePorts(2)));
    // No job is put in a cgroup, but the plugin for version 2 would ask systemd for one at the start.
    writeFileSync(at('cgroup.conf'), 'CgroupPlugin=cgroup/v1\n');
    writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o600 });
    const files = ['key', 'pid', 'seed'].map((kind) => `--${kind}-file=${at(`munge.${kind}`)}`);
    this.#spawn('munged', '--foreground', `--socket=${at('munge.socket')}`, ...files);
    await until(() => existsSync(at('munge.socket')), 'munged listens');
    this.#spawn('slurmd', '-D', '-N', 'only');
    await this.startController();
  }

  /** Slurm listens at the address of its machine's name, so each daemon gets the name `localhost` for itself. */
  #spawn(name, ...args) {
    const command = ['--uts', 'sh', '-c', 'hostname localhost && exec "$@"', 'sh', `/usr/sbin/${name}`, ...args];
    // It ends with the tests, however they end.
    const child = spawn('setpriv', ['--pdeathsig', 'KILL', 'unshare', ...command], {
      env: { ...process.env, ...this.env },
      stdio: 'ignore',
    });
    this.#daemons.set(name, { child, exited: once(child, 'exit') });
  }

  async #stopDaemons() {
    await Promise.all(['slurmd', 'slurmctld'].filter((name) => this.#daemons.has(name)).map(this.stopDaemon, this));
    await this.stopDaemon('munged');
    rmSync(this.directory, { recursive: true, force: true });
  }
}
