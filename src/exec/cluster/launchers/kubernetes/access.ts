// Which API server to use, and as whom.
import { existsSync, readFileSync } from 'node:fs';
import type { RequestOptions } from 'node:https';
import { join } from 'node:path';
import { type Cluster, findHomeDir, KubeConfig, type User } from '@kubernetes/client-node';
import type { Settings } from '../../../../catalog/settings/settings.js';
import { endpointUrl } from '../../../../catalog/settings/storage.js';
import { formatAddress, isLoopback } from '../../link/address.js';

export interface Access {
  readonly config: KubeConfig;
  readonly namespace: string;
}

interface Login {
  readonly cluster?: Cluster;
  readonly user?: User;
  readonly namespace?: string;
}

const OWN_CLUSTER = /^https:\/\/kubernetes(\.default(\.svc(\.cluster\.local)?)?)?$/;
const TOKEN_FILE = 'bulti-token-file';

const plainUrl = (url: URL | undefined): string | undefined => url?.href.replace(/\/+$/, '');

function serverOf(master: string): string | undefined {
  const written = master.slice('k8s://'.length);
  if (!written) return undefined;
  const url = endpointUrl(written);
  if (!url) throw new Error('--master must be k8s://, k8s://HOST:PORT or k8s://https://HOST:PORT');
  const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
  if (url.protocol === 'http:' && host !== 'localhost' && !isLoopback(host))
    throw new Error("--master k8s://http:// would send the cluster's secret in the clear, so it is only for loopback");
  return plainUrl(url);
}

/** The current context first. */
function loginsOf(config: KubeConfig): (Login & { name: string })[] {
  const current = config.getCurrentContext();
  return config.contexts
    .toSorted((a, b) => Number(b.name === current) - Number(a.name === current))
    .map(({ name, cluster, user, namespace }) => ({
      name,
      namespace,
      cluster: config.getCluster(cluster) ?? undefined,
      user: config.getUser(user) ?? undefined,
    }));
}

function readKubeconfig(): KubeConfig {
  const config = new KubeConfig();
  const home = findHomeDir();
  try {
    // With neither, the client would fall back on a guess at a port of this machine.
    if (process.env.KUBECONFIG || (home && existsSync(join(home, '.kube', 'config')))) config.loadFromDefault();
  } catch (cause) {
    // The lines after the first quote the file, keys and all.
    throw new Error(`cannot read the kubeconfig: ${(cause as Error).message.split('\n')[0]}`, { cause });
  }
  return config;
}

/** Credentials that are found, not named, go only to the server that they were made for. */
function findLogin(server: string | undefined, contextName: string, podRoot: string): Login {
  const kubeconfig = readKubeconfig();
  const logins = loginsOf(kubeconfig);
  if (contextName) {
    const named = logins.find(({ name }) => name === contextName);
    if (!named) throw new Error(`the kubeconfig has no context "${contextName}" (spark.kubernetes.context)`);
    return named;
  }
  const found = logins.find(({ name, cluster }) =>
    server ? cluster && plainUrl(endpointUrl(cluster.server)) === server : name === kubeconfig.getCurrentContext(),
  );
  const { KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: port } = process.env;
  if (found || !host || !port) return found ?? {};
  const ownServer = plainUrl(endpointUrl(formatAddress({ host, port: Number(port) })));
  if (server && server !== ownServer && !OWN_CLUSTER.test(server)) return {};
  const own = new KubeConfig();
  own.loadFromCluster(podRoot);
  return loginsOf(own)[0];
}

function givenUser(settings: Settings): User | undefined {
  const path = settings['spark.kubernetes.authenticate.oauthTokenFile'];
  const certFile = settings['spark.kubernetes.authenticate.clientCertFile'];
  const keyFile = settings['spark.kubernetes.authenticate.clientKeyFile'];
  if (!certFile !== !keyFile)
    throw new Error('spark.kubernetes.authenticate.clientCertFile and clientKeyFile must be set together');
  if (!path && !certFile) return undefined;
  return { name: 'given', certFile, keyFile, authProvider: path && { name: TOKEN_FILE, config: { path } } };
}

class BoundedConfig extends KubeConfig {
  constructor(private readonly timeout: number) {
    super();
    // The client's own reader would keep a file's last newline. Tokens are rotated, so each request reads it.
    this.addAuthenticator({
      isAuthProvider: ({ authProvider }) => authProvider?.name === TOKEN_FILE,
      async applyAuthentication({ authProvider }, options) {
        const token = readFileSync(authProvider.config.path, 'utf8').trim();
        // The error for a bad header would quote it.
        if (!/^[!-~]+$/.test(token)) throw new Error(`${authProvider.config.path} does not hold a token`);
        Object.assign((options.headers ??= {}), { Authorization: `Bearer ${token}` });
      },
    });
  }

  /** A watch cannot be aborted until its headers have come, so that wait needs a limit of its own. */
  override async applyToFetchOptions(options: RequestOptions) {
    return { ...(await super.applyToFetchOptions(options)), timeout: this.timeout };
  }
}

/** `podRoot` is the root under which a pod's service account is mounted. */
export function accessOf(master: string, settings: Settings, podRoot = ''): Access {
  const givenServer = serverOf(master);
  const login = findLogin(givenServer, settings['spark.kubernetes.context'], podRoot);
  const server = givenServer ?? login.cluster?.server;
  if (!server) throw new Error('--master k8s:// needs a kubeconfig with a current context, or to be run in a pod');
  const caFile = settings['spark.kubernetes.authenticate.caCertFile'];
  // The client takes plain HTTP only with this flag.
  const skipTLSVerify = givenServer?.startsWith('http:') || (!caFile && !!login.cluster?.skipTLSVerify);
  const config = new BoundedConfig(settings['spark.kubernetes.driver.requestTimeout']);
  config.loadFromClusterAndUser(
    { ...login.cluster, ...(caFile && { caFile }), name: 'cluster', server, skipTLSVerify },
    givenUser(settings) ?? login.user ?? { name: 'anonymous' },
  );
  return { config, namespace: settings['spark.kubernetes.namespace'] || login.namespace?.trim() || 'default' };
}
