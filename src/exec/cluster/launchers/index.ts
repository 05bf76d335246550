import type { OpenLauncher } from './launcher.js';

/** By the form of `--master`. Each is loaded only when it is asked for. */
const LAUNCHERS: readonly (readonly [form: RegExp, load: () => Promise<OpenLauncher>])[] = [
  [/^local$/, async () => (await import('./local.js')).openLocal],
  [/^k8s:\/\//, async () => (await import('./kubernetes/index.js')).openKubernetes],
  [/^slurm$/, async () => (await import('./slurm/index.js')).openSlurm],
];

export const MASTER_FORMS = 'local, k8s://URL or slurm';

export const isMaster = (master: string): boolean => LAUNCHERS.some(([form]) => form.test(master));

export const openLauncher: OpenLauncher = async (options) => {
  const [, load] = LAUNCHERS.find(([form]) => form.test(options.master)) ?? [];
  if (!load) throw new Error(`--master must be ${MASTER_FORMS}`);
  return (await load())(options);
};
