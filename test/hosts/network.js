// Machines for a process that has namespaces of its own: each has its own network, and its own disk under one folder.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { BULTI } from '../support/server.js';
import { SECRET_ENVIRONMENT } from './support.js';

/** In a range that is set aside for documentation, and on a bridge that leads nowhere else. */
export const DRIVER_HOST = '192.0.2.1';
export const DRIVER_PORT = 7077;

const SHELL = ['sh', '-ec'];
const run = (command, ...args) => execFileSync(command, args, { stdio: ['ignore', 'pipe', 'inherit'] });

export function openNetwork() {
  const script =
    'ip link set lo up; ip link add name hub type bridge; ip address add "$1/24" dev hub; ip link set hub up';
  run(...SHELL, script, 'sh', DRIVER_HOST);
}

export class Machine {
  /** It finds `disk` empty, but for the folder `mounted`. */
  static async start(number, disk, mounted) {
    const script = `cd "$2"; mount -t tmpfs none "$1"; mkdir -p "$2"; mount --no-canonicalize --bind . "$2"
      cd /; echo ready; exec cat`;
    const { pid, stdout, stdin } = spawn('unshare', ['--net', '--mount', ...SHELL, script, 'sh', disk, mounted], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    await once(stdout, 'data');
    const machine = Object.assign(new Machine(), {
      ...{ disk, host: `192.0.2.${10 + number}`, cable: `cable${number}`, powerOff: () => stdin.end() },
      entry: ['nsenter', '--target', String(pid), '--net', '--mount'],
    });
    run('ip', 'link', 'add', 'name', machine.cable, 'type', 'veth', 'peer', 'name', 'eth0', 'netns', String(pid));
    run('ip', 'link', 'set', machine.cable, 'master', 'hub', 'up');
    machine.run(
      ...SHELL,
      'ip link set lo up; ip address add "$1/24" dev eth0; ip link set eth0 up',
      'sh',
      machine.host,
    );
    return machine;
  }

  run(...command) {
    return String(run(...this.entry, ...command));
  }

  startExecutor() {
    const flags = ['--driver', `${DRIVER_HOST}:${DRIVER_PORT}`, '--local-dir', join(this.disk, 'local')];
    const [command, ...args] = [...this.entry, process.execPath, BULTI, 'executor', ...flags];
    this.executor = spawn(command, [...args, '--wait', 'forever', '--log-level', 'error'], {
      env: { ...process.env, ...SECRET_ENVIRONMENT },
      stdio: ['ignore', 'inherit', 'inherit'],
    });
  }

  setCable(state) {
    run('ip', 'link', 'set', this.cable, state);
  }

  stop() {
    this.executor?.kill('SIGKILL');
    this.powerOff();
  }
}
