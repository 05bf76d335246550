// What the driver asks Kubernetes for. Settings win over the template, and the template over the defaults.
import type { V1Container, V1EnvVar, V1OwnerReference, V1Pod, V1Secret } from '@kubernetes/client-node';
import { SECRET_VARIABLE } from '../../secret.js';
import { EXECUTOR_NODE_FLAGS, lastingName, type LauncherOptions, memoryWithOverhead } from '../launcher.js';
import { readTemplate } from './template.js';

/** Where deploy/Dockerfile puts it. */
const IMAGE_SCRIPT = '/opt/bulti/bin/bulti.js';
const SCRATCH_VOLUME = 'scratch';
/** A new pod's network, or its policy, may lag behind its container. */
const DIAL_FLAGS = ['--wait', '10s'];
const EXIT_SECONDS = 5;
/** Local executors inherit these, and a query is to mean the same in a pod. */
const S3_VARIABLE = /^AWS_(ACCESS_KEY_ID|SECRET_ACCESS_KEY|SESSION_TOKEN|(DEFAULT_)?REGION|ENDPOINT_URL(_S3)?)$/;

const DRIVER_LABEL = 'bulti-driver';
const APPLICATION_LABEL = 'bulti-application';
const EXECUTOR_LABEL = 'bulti-executor';
const ROLE_LABELS = { 'app.kubernetes.io/name': 'bulti', 'app.kubernetes.io/component': 'executor' };
const OWN_LABELS = [DRIVER_LABEL, APPLICATION_LABEL, EXECUTOR_LABEL, ...Object.keys(ROLE_LABELS)];

/** Kubernetes would put a variable's value in the place of `$(NAME)`. */
const literal = (text: string): string => text.replaceAll('$', () => '$$');

const fromSecret = (variable: string, name: string, key: string): V1EnvVar => ({
  name: variable,
  valueFrom: { secretKeyRef: { name, key } },
});

/** Of those with one name, the last. */
const lastByName = <Item extends { name?: string }>(items: Item[]): Item[] => [
  ...new Map(items.map((item) => [item.name, item])).values(),
];

export class Blueprint {
  readonly secretName: string;
  /** For the pods of this run of the driver. */
  readonly selector: string;
  /** For those of earlier runs too. */
  readonly lastingSelector: string;
  readonly containerName: string;

  private readonly labels: Record<string, string>;
  private readonly template: V1Pod;
  private readonly templateContainer: Partial<V1Container>;

  constructor(
    private readonly options: LauncherOptions,
    private readonly ownerReferences?: V1OwnerReference[],
  ) {
    const { settings, applicationId } = options;
    this.secretName = lastingName(options);
    this.selector = `${APPLICATION_LABEL}=${applicationId}`;
    this.lastingSelector = `${DRIVER_LABEL}=${this.secretName}`;
    this.labels = { ...ROLE_LABELS, [DRIVER_LABEL]: this.secretName, [APPLICATION_LABEL]: applicationId };
    const taken = OWN_LABELS.find((name) => name in settings['spark.kubernetes.executor.label.*']);
    if (taken) throw new Error(`spark.kubernetes.executor.label.${taken} cannot be set: Bulti finds its pods by it`);

    const path = settings['spark.kubernetes.executor.podTemplateFile'];
    this.template = path ? readTemplate(path) : {};
    const wanted = settings['spark.kubernetes.executor.podTemplateContainerName'];
    const container = this.template.spec?.containers?.find(({ name }) => !wanted || name === wanted);
    if (wanted && !container)
      throw new Error(`the template has no container "${wanted}" (spark.kubernetes.executor.podTemplateContainerName)`);
    this.templateContainer = container ?? {};
    this.containerName = container?.name ?? 'executor';
  }

  /** The executors' environment. Any of it may be secret, so none of it goes into a pod. */
  secret(): V1Secret {
    const { secret, settings } = this.options;
    const inherited = Object.entries(process.env).filter(([name]) => S3_VARIABLE.test(name)) as [string, string][];
    return {
      apiVersion: 'v1',
      kind: 'Secret',
      metadata: { name: this.secretName, labels: this.labels, ownerReferences: this.ownerReferences },
      stringData: { ...Object.fromEntries(inherited), ...settings['spark.executorEnv.*'], [SECRET_VARIABLE]: secret },
    };
  }

  podName(executorId: string): string {
    return `${this.options.applicationId}-exec-${executorId}`;
  }

  pod(executorId: string, flags: readonly string[]): V1Pod {
    const { settings } = this.options;
    const { metadata, spec } = this.template;
    const container = this.container(flags);
    const usesScratch = container.volumeMounts?.some(({ name }) => name === SCRATCH_VOLUME);
    const pullSecrets = settings['spark.kubernetes.container.image.pullSecrets'].match(/[^\s,]+/g) ?? [];
    const drainSeconds = Math.ceil(settings['spark.executor.decommission.forceKillTimeout'] / 1000);
    const labels = { ...metadata?.labels, ...settings['spark.kubernetes.executor.label.*'] };
    return {
      apiVersion: 'v1',
      kind: 'Pod',
      metadata: {
        name: this.podName(executorId),
        labels: { ...labels, ...this.labels, [EXECUTOR_LABEL]: executorId },
        annotations: { ...metadata?.annotations, ...settings['spark.kubernetes.executor.annotation.*'] },
        ownerReferences: this.ownerReferences ?? metadata?.ownerReferences,
      },
      spec: {
        automountServiceAccountToken: false,
        enableServiceLinks: false,
        terminationGracePeriodSeconds: drainSeconds + EXIT_SECONDS,
        ...spec,
        // The driver replaces an executor under a new id.
        restartPolicy: 'Never',
        serviceAccountName:
          settings['spark.kubernetes.authenticate.executor.serviceAccountName'] || spec?.serviceAccountName,
        nodeSelector: { ...spec?.nodeSelector, ...settings['spark.kubernetes.node.selector.*'] },
        imagePullSecrets: lastByName([...(spec?.imagePullSecrets ?? []), ...pullSecrets.map((name) => ({ name }))]),
        securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' }, ...spec?.securityContext },
        volumes: lastByName([
          ...(usesScratch ? [{ name: SCRATCH_VOLUME, emptyDir: {} }] : []),
          ...(spec?.volumes ?? []),
        ]),
        containers: [container, ...(spec?.containers ?? []).filter((other) => other !== this.templateContainer)],
      },
    };
  }

  private container(flags: readonly string[]): V1Container {
    const { settings } = this.options;
    const given = this.templateContainer;
    const image = settings['spark.kubernetes.container.image'] || given.image;
    if (!image) throw new Error("--master k8s:// needs the executors' image: set spark.kubernetes.container.image");
    const scratch = settings['spark.local.dir'] || '/tmp';
    if (!scratch.startsWith('/')) throw new Error('under Kubernetes, spark.local.dir must be an absolute path');
    const mounts = given.volumeMounts ?? [];
    const hasScratch = mounts.some(({ mountPath }) => mountPath === scratch);
    return {
      command: ['node', ...EXECUTOR_NODE_FLAGS, IMAGE_SCRIPT],
      // The status of a pod that fails then holds the end of its log, which the driver has no right to read.
      terminationMessagePolicy: 'FallbackToLogsOnError',
      ...given,
      name: this.containerName,
      image,
      resources: this.resources(),
      imagePullPolicy:
        settings['spark.kubernetes.container.image.pullPolicy'] || (given.imagePullPolicy ?? 'IfNotPresent'),
      args: ['executor', ...flags, ...DIAL_FLAGS].map(literal),
      envFrom: [{ secretRef: { name: this.secretName } }, ...(given.envFrom ?? [])],
      env: this.variables(scratch),
      volumeMounts: hasScratch ? mounts : [...mounts, { name: SCRATCH_VOLUME, mountPath: scratch }],
      securityContext: {
        allowPrivilegeEscalation: false,
        readOnlyRootFilesystem: true,
        capabilities: { drop: ['ALL'] },
        ...given.securityContext,
      },
    };
  }

  private resources(): V1Container['resources'] {
    const { settings, cores } = this.options;
    const given = this.templateContainer.resources;
    const memory = `${Math.ceil(memoryWithOverhead(this.options) / 2 ** 20)}Mi`;
    const cpu = settings['spark.kubernetes.executor.request.cores'] || (given?.requests?.cpu ?? String(cores));
    const cpuLimit = settings['spark.kubernetes.executor.limit.cores'];
    return {
      ...given,
      requests: { ...given?.requests, cpu, memory },
      limits: { ...given?.limits, ...(cpuLimit && { cpu: cpuLimit }), memory },
    };
  }

  private variables(scratch: string): V1EnvVar[] {
    const { settings } = this.options;
    const references = Object.entries(settings['spark.kubernetes.executor.secretKeyRef.*']).map(([variable, text]) => {
      const [, name, key] = /^([^:]+):([^:]+)$/.exec(text) ?? [];
      if (!key) throw new Error(`spark.kubernetes.executor.secretKeyRef.${variable} must be a Secret's name:key`);
      return fromSecret(variable, name, key);
    });
    const own = (variable: string) => fromSecret(variable, this.secretName, variable);
    return lastByName([
      { name: 'TMPDIR', value: literal(scratch) },
      ...(this.templateContainer.env ?? []),
      ...Object.keys(settings['spark.executorEnv.*']).map(own),
      ...references,
      own(SECRET_VARIABLE),
    ]);
  }
}
