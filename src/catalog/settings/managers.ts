import {
  booleanSetting,
  durationSetting,
  familySetting,
  integerSetting,
  positiveDurationSetting,
  type SettingDefinition,
  textSetting,
} from './kinds.js';

/** Text that is empty, or of a form. */
const formSetting = (form: RegExp, expects: string, doc: string): SettingDefinition<string> => ({
  ...textSetting('', doc),
  expects,
  parse: (text) => (text === '' || form.test(text) ? text : undefined),
});

const cpuSetting = (doc: string) => formSetting(/^(\d+m|\d*\.?\d+)$/, 'a number of cores such as 1.5 or 500m', doc);

const KUBERNETES_SETTINGS = {
  'spark.kubernetes.context': textSetting('', 'The context of the kubeconfig; by default its current one.'),
  'spark.kubernetes.namespace': textSetting('', "Where the pods go; by default the context's, or the driver's own."),
  'spark.kubernetes.authenticate.caCertFile': textSetting('', "A file of the API server's certificate authority."),
  'spark.kubernetes.authenticate.oauthTokenFile': textSetting('', 'A file of a token for the API server.'),
  'spark.kubernetes.authenticate.clientCertFile': textSetting('', 'A file of a certificate for the API server.'),
  'spark.kubernetes.authenticate.clientKeyFile': textSetting('', "A file of that certificate's key."),
  'spark.kubernetes.authenticate.executor.serviceAccountName': textSetting('', "The pods' service account."),
  'spark.kubernetes.container.image': textSetting('', "The executors' image, of the same build as the driver."),
  'spark.kubernetes.container.image.pullPolicy': formSetting(
    /^(Always|Never|IfNotPresent)$/,
    'Always, Never or IfNotPresent',
    "When a node pulls the image; by default the template's, or `IfNotPresent`.",
  ),
  'spark.kubernetes.container.image.pullSecrets': textSetting('', 'Secrets for pulling it, separated by commas.'),
  'spark.kubernetes.executor.request.cores': cpuSetting("A pod's CPU request; by default `--executor-cores`."),
  'spark.kubernetes.executor.limit.cores': cpuSetting("A pod's CPU limit; by default none."),
  'spark.kubernetes.executor.label.*': familySetting('A label of the pods.'),
  'spark.kubernetes.executor.annotation.*': familySetting('An annotation of the pods.'),
  'spark.kubernetes.node.selector.*': familySetting('A label that their nodes must have.'),
  'spark.kubernetes.executor.secretKeyRef.*': familySetting(
    "A variable of the executors' environment, as the `name:key` of a Secret.",
  ),
  'spark.kubernetes.executor.podTemplateFile': textSetting('', 'A YAML file of a Pod, from which the pods are made.'),
  'spark.kubernetes.executor.podTemplateContainerName': textSetting(
    '',
    "Which of the template's containers is the executor; by default the first.",
  ),
  'spark.kubernetes.executor.deleteOnTermination': booleanSetting(true, "Delete an executor's pod when it has ended."),
  'spark.kubernetes.driver.pod.name': textSetting('', 'The pod that the driver runs in, which then owns the others.'),
  'spark.kubernetes.driver.requestTimeout': positiveDurationSetting(10_000, 'How long the API server has to answer.'),
  'spark.kubernetes.allocation.batch.size': integerSetting(10, 'The most pods that are asked for at once.', { min: 1 }),
  'spark.kubernetes.allocation.batch.delay': durationSetting(1000, 'The time between such batches.'),
  'spark.kubernetes.allocation.executor.timeout': durationSetting(
    600_000,
    'A pod whose executor has not dialled after this long is replaced; 0 for never.',
  ),
};

const SLURM_SETTINGS = {
  'spark.slurm.partition': textSetting('', "The partition of the executors' jobs."),
  'spark.slurm.account': textSetting('', 'The account that they are charged to.'),
  'spark.slurm.qos': textSetting('', 'Their quality of service.'),
  'spark.slurm.timeLimit': durationSetting(0, "Their time limit, rounded up to minutes; 0 for the partition's."),
  'spark.slurm.extraArguments': textSetting('', 'More options for sbatch, with quotes around any that hold spaces.'),
  'spark.slurm.outputDirectory': textSetting(
    '',
    "A folder on every node, in which the jobs' output is kept; by default one in the data directory, where it is not kept.",
  ),
  'spark.slurm.executor.command': textSetting(
    '',
    "What stands for `bulti` on a node; by default the driver's own Node and script, by their paths.",
  ),
  'spark.slurm.pollInterval': positiveDurationSetting(5000, 'How often squeue is run while jobs have not dialled.'),
  'spark.slurm.allocation.executor.timeout': durationSetting(
    3_600_000,
    'A job whose executor has not dialled after this long is replaced; 0 for never.',
  ),
};

/** How executors are started. Fixed when the server starts. */
export const MANAGER_SETTINGS = {
  'spark.executorEnv.*': familySetting('A variable in the environment of the executors that the driver launches.'),
  ...KUBERNETES_SETTINGS,
  ...SLURM_SETTINGS,
};
