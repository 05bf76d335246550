// Runs a pod's first container as a process of this machine, and reports as a kubelet does.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { constants } from 'node:os';
import { BULTI } from '../support/server.js';
import { DEPLOY, manifest } from './models.js';

/** The one image that can be pulled. Its files are this checkout's. */
export const IMAGE = manifest('StatefulSet').spec.template.spec.containers[0].image;

const ENTRYPOINT = JSON.parse(/^ENTRYPOINT (.*)$/m.exec(readFileSync(`${DEPLOY}Dockerfile`, 'utf8'))[1]);

export const expanded = (text, env) =>
  text.replace(/\$\$|\$\((\w+)\)/g, (whole, name) => (name ? (env[name] ?? whole) : '$'));

/** Throws, as a kubelet's CreateContainerConfigError, for a Secret that is not there. */
function environmentOf({ envFrom = [], env: variables = [] }, secrets) {
  const dataOf = (name) => {
    if (!secrets.has(name)) throw new Error(`secret "${name}" not found`);
    return secrets.get(name).stringData;
  };
  const env = Object.assign({}, ...envFrom.map(({ secretRef }) => dataOf(secretRef.name)));
  for (const { name, value, valueFrom: { secretKeyRef: reference } = {} } of variables) {
    env[name] = reference ? dataOf(reference.name)[reference.key] : expanded(value, env);
    if (env[name] === undefined) throw new Error(`couldn't find key ${reference.key} in Secret ${reference.name}`);
  }
  return env;
}

export class PodRun {
  /** Resolves when the process, if there is one, has ended and been reported. */
  ended = Promise.resolve();

  /** `report` takes changes to the pod's status. */
  constructor(pod, { secrets, directory, report }) {
    const [container] = pod.spec.containers;
    const tell = (phase, state, more) =>
      report({ phase, containerStatuses: [{ name: container.name, state }], ...more });
    const wait = (reason, message) => tell('Pending', { waiting: { reason, message } });
    wait('ContainerCreating');
    if (container.image !== IMAGE) return void wait('ErrImagePull', `failed to pull image "${container.image}"`);
    let env;
    try {
      env = environmentOf(container, secrets);
    } catch (error) {
      return void wait('CreateContainerConfigError', error.message);
    }

    const words = [...(container.command ?? ENTRYPOINT), ...container.args].map((word) => expanded(word, env));
    const [program, ...args] = words.map((word) => (word === ENTRYPOINT[1] ? BULTI : word));
    // The root is read-only, so its temporary folder must be a volume. Here that is a folder of the pod's own.
    const isMounted = container.volumeMounts.some(({ mountPath }) => mountPath === env.TMPDIR);
    const scratch = join(directory, pod.metadata.name);
    mkdirSync(scratch);
    this.child = spawn(program, args, {
      env: { PATH: dirname(process.execPath), ...env, TMPDIR: isMounted ? scratch : '/proc/read-only' },
      cwd: scratch,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    let log = '';
    for (const stream of [this.child.stdout, this.child.stderr]) stream.on('data', (text) => (log += text));
    tell('Running', { running: {} });
    this.ended = once(this.child, 'close').then(([code, signal]) => {
      rmSync(scratch, { recursive: true, force: true });
      const exitCode = code ?? 128 + constants.signals[signal];
      const isLogged = exitCode > 0 && container.terminationMessagePolicy === 'FallbackToLogsOnError';
      const reason = this.cause?.container ?? (exitCode > 0 ? 'Error' : 'Completed');
      const terminated = { exitCode, reason, message: isLogged ? log.slice(-2048) : undefined };
      tell(exitCode > 0 ? 'Failed' : 'Succeeded', { terminated }, this.cause?.pod);
    });
  }

  /** `cause.container` is the container's reason, and `cause.pod` more of the pod's status. */
  kill(cause) {
    this.cause = cause;
    this.child?.kill('SIGKILL');
    return this.ended;
  }

  async stop(graceSeconds) {
    this.child?.kill('SIGTERM');
    const timer = setTimeout(() => this.kill(), 1000 * graceSeconds);
    await this.ended;
    clearTimeout(timer);
  }
}
