import type { OpenLauncher } from '../launcher.js';

export const openSlurm: OpenLauncher = () => {
  throw new Error('Slurm is not supported yet');
};
