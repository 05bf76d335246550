import type { OpenLauncher } from '../launcher.js';

export const openKubernetes: OpenLauncher = () => {
  throw new Error('Kubernetes is not supported yet');
};
