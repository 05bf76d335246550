import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { configuredValues } from '../../dist/catalog/settings/values.js';
import { accessOf } from '../../dist/exec/cluster/launchers/kubernetes/access.js';
import { Api } from '../../dist/exec/cluster/launchers/kubernetes/api.js';
import { until } from '../support/waiting.js';
import { ApiServer, NAMESPACE, refusal } from './api-server.js';
import { IMAGE } from './kubelet.js';
import { open, SECRET, useEnvironment } from './launching.js';
import { manifest } from './models.js';

/** Settings without their first two words. */
const k8s = (conf) => Object.fromEntries(Object.entries(conf).map(([name, v]) => [`spark.kubernetes.${name}`, `${v}`]));
const UNSCHEDULABLE = k8s({ 'node.selector.disk': 'tape' });

describe('the Kubernetes launcher', () => {
  let api;
  let launchers;

  beforeEach(async () => ([api, launchers] = [await ApiServer.start(), []]));
  afterEach(async () => {
    api.meddle = () => undefined;
    for (const launcher of launchers) await launcher.close();
    await api.stop();
  });
  useEnvironment(() => ({ KUBECONFIG: api.kubeconfig, HOME: api.directory, KUBERNETES_SERVICE_HOST: '' }));

  async function start(conf, { master = 'k8s://', dataDirectory = api.directory } = {}) {
    launchers.push(await open(master, dataDirectory, { ...k8s({ 'container.image': IMAGE }), ...conf }));
    return launchers.at(-1);
  }

  let files = 0;
  function fileOf(text) {
    const path = join(api.directory, `file-${++files}`);
    writeFileSync(path, text);
    return path;
  }
  const template = (text) => k8s({ 'executor.podTemplateFile': fileOf(text) });
  const running = (...command) => template(JSON.stringify({ spec: { containers: [{ name: 'main', command }] } }));
  const sleeping = () => running('/bin/sh', '-c', 'exec /bin/sleep 100');
  const untilPods = (count) => until(() => api.pods.size === count, `there are ${count} pods`);

  async function launchAndJoin(launcher) {
    const launched = launcher.launch();
    await until(() => /is running on node only/.test(launched.process.obstacle), 'the pod runs');
    launched.process.joined();
    return { ...launched, pod: api.pods.get(launched.name), run: api.runs.get(launched.name) };
  }

  describe('finds its cluster', () => {
    it('by a URL with or without its scheme, with the credentials that the kubeconfig has for it', async () => {
      for (const master of [`k8s://${api.url}/`, `k8s://127.0.0.1:${api.port}`]) await start({}, { master });
      assert.equal(api.count('create secrets'), 2);
    });

    it('by the files that settings name, and reads a token again when it is rotated', async () => {
      delete process.env.KUBECONFIG;
      const tokenFile = fileOf(`${api.token}\n`);
      const login = k8s({ 'authenticate.oauthTokenFile': tokenFile, 'authenticate.caCertFile': api.caFile });
      const conf = { ...login, ...UNSCHEDULABLE, ...k8s({ namespace: NAMESPACE }) };
      const launcher = await start(conf, { master: `k8s://${api.url}` });
      writeFileSync(tokenFile, (api.token = 'rotated'));
      launcher.launch();
      await untilPods(1);
    });

    it('by a client certificate or a named context', async () => {
      const login = k8s({ 'authenticate.clientCertFile': api.caFile, 'authenticate.clientKeyFile': fileOf('key') });
      const { cert, key } = (await accessOf('k8s://', configuredValues(login)).config.applyToFetchOptions({})).agent
        .options;
      assert.deepEqual([String(cert).startsWith('-----BEGIN CERTIFICATE'), String(key)], [true, 'key']);
      process.env.KUBECONFIG += `:${fileOf('{ current-context: other, contexts: [{ name: other, context: { cluster: none } }] }')}`;
      await assert.rejects(start(), /needs a kubeconfig with a current context/);
      await start(k8s({ context: 'test' }));
    });

    it("by a pod's service account", async () => {
      delete process.env.KUBECONFIG;
      Object.assign(process.env, { KUBERNETES_SERVICE_HOST: '127.0.0.1', KUBERNETES_SERVICE_PORT: api.port });
      const account = join(api.directory, 'var/run/secrets/kubernetes.io/serviceaccount');
      mkdirSync(account, { recursive: true });
      copyFileSync(api.caFile, join(account, 'ca.crt'));
      writeFileSync(join(account, 'token'), api.token);
      writeFileSync(join(account, 'namespace'), NAMESPACE);
      const access = (master) => accessOf(master, configuredValues({}), api.directory);
      for (const master of ['k8s://', `k8s://${api.url}`])
        assert.deepEqual((await new Api(access(master), 10_000).listPods('a=b')).items, []);
      assert.equal(access('k8s://kubernetes.default.svc:443').config.getCurrentUser().name, 'inClusterUser');
      assert.equal(access('k8s://127.0.0.1:1').config.getCurrentUser().name, 'anonymous');
    });

    it("and gives no other server the kubeconfig's token", async () => {
      const master = `k8s://localhost:${api.port}`;
      await assert.rejects(start({}, { master }), /cannot ask Kubernetes at https:\/\/localhost.*self.signed/);
      await assert.rejects(start(k8s({ 'authenticate.caCertFile': api.caFile }), { master }), /\(401\).*credentials/);
      assert.deepEqual(new Set(api.requests.map(({ authorization }) => authorization)), new Set([undefined]));
    });
  });

  describe('refuses to start, naming the cause,', () => {
    it('with wrong settings', async () => {
      const refusals = [
        [k8s({ 'container.image': '' }), /set spark.kubernetes.container.image/],
        [k8s({ 'container.image.pullPolicy': 'always' }), /It takes Always, Never or IfNotPresent/],
        [k8s({ 'executor.request.cores': 'two' }), /It takes a number of cores/],
        [k8s({ context: 'prod' }), /no context "prod"/],
        [k8s({ namespace: 'other' }), /\(403\).*in the namespace "other"; see deploy/],
        [k8s({ 'driver.pod.name': 'gone' }), /\(404\): pods "gone" not found \(spark.kubernetes.driver.pod.name/],
        [k8s({ 'executor.label.team': 'a b' }), /\(422\).*metadata.labels: Invalid value: "a b"/],
        [k8s({ 'executor.label.bulti-driver': 'x' }), /bulti-driver cannot be set/],
        [k8s({ 'executor.secretKeyRef.KEY': 'name' }), /secretKeyRef.KEY must be a Secret's name:key/],
        [k8s({ 'authenticate.clientCertFile': api.caFile }), /must be set together/],
        [k8s({ 'authenticate.oauthTokenFile': fileOf('two\nlines') }), /file-\d+ does not hold a token$/],
        [k8s({ 'executor.podTemplateFile': '/no/such.yaml' }), /podTemplateFile\): .*no such file/],
        [template(Buffer.from('metadata: { name: Zo\xeb }', 'latin1')), /is not UTF-8 text/],
        [k8s({ 'executor.podTemplateContainerName': 'main' }), /the template has no container "main"/],
        [template('kind: Deployment'), /it must hold a Pod/],
        [template('spec: { tolerations: [{ kee: a }] }'), /spec.tolerations.0.kee is not a field of a Pod/],
        [template('spec: { containers: { name: a } }'), /a field that takes a list holds none/],
        [template('spec: { nodeSelector: ssd }'), /spec.nodeSelector is not a field of a Pod, or is of the wrong/],
        [{ 'spark.local.dir': 'scratch' }, /spark.local.dir must be an absolute path/],
      ];
      for (const [conf, message] of refusals) await assert.rejects(start(conf), message);
      assert.deepEqual([api.pods.size, api.secrets.size], [0, 0]);
    });

    it('with no usable address', () => {
      const access = (master) => () => accessOf(master, configuredValues({}));
      assert.throws(access('k8s://ftp://127.0.0.1'), /--master must be k8s:\/\//);
      assert.throws(access('k8s://http://api.invalid'), /only for loopback/);
      process.env.KUBECONFIG = fileOf('users: [token: hidden');
      assert.throws(
        access('k8s://'),
        ({ message }) => /^cannot read the kubeconfig/.test(message) && !/hidden/.test(message),
      );
      delete process.env.KUBECONFIG;
      assert.throws(access('k8s://'), /needs a kubeconfig with a current context, or to be run in a pod/);
    });

    it('without a right that it needs', async () => {
      for (const verb of ['create', 'list', 'watch', 'deletecollection']) {
        api.rules[0].verbs = manifest('Role').rules[0].verbs.filter((other) => other !== verb);
        await assert.rejects(start(), /^Error: Kubernetes refused to \w+ (a pod|pods) in .*\(403\).*rbac.yaml$/);
        assert.equal(api.secrets.size, 0);
      }
    });
  });

  describe('asks for pods', () => {
    it('that are hardened, and hold nothing secret', async () => {
      process.env.AWS_SECRET_ACCESS_KEY = 'a key for S3';
      const { name } = (await start({ ...UNSCHEDULABLE, 'spark.executorEnv.Token': 'hush' })).launch();
      await untilPods(1);
      const { spec } = api.pods.get(name);
      const [{ resources, securityContext, volumeMounts }] = spec.containers;
      assert.deepEqual(resources, { requests: { cpu: '2', memory: '1536Mi' }, limits: { memory: '1536Mi' } });
      assert.deepEqual(
        { ...spec.securityContext, ...securityContext },
        {
          ...{ runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' }, capabilities: { drop: ['ALL'] } },
          ...{ allowPrivilegeEscalation: false, readOnlyRootFilesystem: true },
        },
      );
      const { automountServiceAccountToken, restartPolicy, terminationGracePeriodSeconds } = spec;
      assert.deepEqual(
        [automountServiceAccountToken, restartPolicy, terminationGracePeriodSeconds],
        [false, 'Never', 30],
      );
      assert.deepEqual(spec.volumes, [{ name: 'scratch', emptyDir: {} }]);
      assert.deepEqual(volumeMounts, [{ name: 'scratch', mountPath: '/tmp' }]);
      const hidden = { AWS_SECRET_ACCESS_KEY: 'a key for S3', Token: 'hush', BULTI_CLUSTER_SECRET: SECRET };
      assert.deepEqual([...api.secrets.values()][0].stringData, hidden);
      for (const value of Object.values(hidden)) assert.ok(!JSON.stringify(api.pods.get(name)).includes(value));
    });

    it('by the settings, over the template', async () => {
      const conf = k8s({
        ...{ 'executor.label.Team': 'data', 'executor.annotation.example.org/note': 'a, b=c' },
        ...{ 'executor.request.cores': '500m', 'executor.limit.cores': 3, 'container.image.pullPolicy': 'Always' },
        ...{ 'container.image.pullSecrets': 'one, two', 'authenticate.executor.serviceAccountName': 'reader' },
        ...{ 'executor.podTemplateContainerName': 'main', 'executor.secretKeyRef.KEY': 's3:id' },
      });
      const pod = template(`
        metadata: { name: ignored, labels: { Team: other, tier: batch } }
        spec:
          restartPolicy: Always
          tolerations: [{ key: spot, operator: Exists }]
          volumes: [{ name: scratch, emptyDir: { sizeLimit: 9Gi } }]
          containers:
            - { name: proxy, image: proxy }
            - { name: main, image: other, resources: { limits: { ephemeral-storage: 10Gi } } }`);
      const { name } = (await start({ ...conf, ...pod, ...UNSCHEDULABLE, 'spark.local.dir': '/spill' })).launch();
      await untilPods(1);
      const { metadata, spec } = api.pods.get(name);
      const [main, proxy] = spec.containers;
      assert.deepEqual([metadata.labels.Team, metadata.labels.tier], ['data', 'batch']);
      assert.deepEqual(metadata.annotations, { 'example.org/note': 'a, b=c' });
      assert.deepEqual([spec.restartPolicy, spec.serviceAccountName], ['Never', 'reader']);
      assert.deepEqual(spec.imagePullSecrets, [{ name: 'one' }, { name: 'two' }]);
      assert.deepEqual(spec.tolerations, [{ key: 'spot', operator: 'Exists' }]);
      assert.deepEqual(spec.volumes, [{ name: 'scratch', emptyDir: { sizeLimit: '9Gi' } }]);
      assert.deepEqual([main.image, main.imagePullPolicy, main.volumeMounts[0].mountPath], [IMAGE, 'Always', '/spill']);
      assert.deepEqual(main.resources, {
        requests: { cpu: '500m', memory: '1536Mi' },
        limits: { cpu: '3', memory: '1536Mi', 'ephemeral-storage': '10Gi' },
      });
      assert.deepEqual(main.env[1], { name: 'KEY', valueFrom: { secretKeyRef: { name: 's3', key: 'id' } } });
      assert.deepEqual(proxy, { name: 'proxy', image: 'proxy' });
    });

    it("in which users' text stays text", async () => {
      const odd = '$(BULTI_CLUSTER_SECRET)$$';
      const conf = { ...running('/bin/sh', '-c', 'echo "$1 $ODD"; exit 3'), 'spark.executorEnv.ODD': odd };
      const { process: pod, name, output } = (await start(conf)).launch([odd]);
      assert.equal(await pod.exited, `pod ${name} exited with code 3: ${odd} ${odd}`);
      assert.ok(output.lines.at(-1).endsWith(`stderr ${odd} ${odd}`));
    });

    it('in batches, and not for those that are withdrawn before their turn', async () => {
      const launcher = await start({
        ...UNSCHEDULABLE,
        ...k8s({ 'allocation.batch.size': 2, 'allocation.batch.delay': 200 }),
      });
      const pods = Array.from({ length: 5 }, () => launcher.launch());
      const isAsked = ({ output }) => output.lines.length > 0;
      assert.deepEqual(pods.map(isAsked), [true, true, false, false, false]);
      pods[2].process.kill(false);
      await untilPods(4);
      assert.deepEqual(pods.map(isAsked), [true, true, false, true, true]);
    });

    it('again after a 429, a 503, a conflict, a silence or a lost answer, and gets one', async () => {
      const launcher = await start({ ...UNSCHEDULABLE, ...k8s({ 'driver.requestTimeout': '1s' }) });
      const conflict = refusal(409, 'Conflict', 'Operation cannot be fulfilled on resourcequotas');
      const faults = {
        1: [refusal(429, 'TooManyRequests', 'slow down', { 'retry-after': '1' })],
        2: [refusal(503, 'ServiceUnavailable', 'no leader'), conflict, 'lose the answer'],
        3: [new Promise(() => {})],
      };
      const times = { 1: [], 2: [], 3: [] };
      api.meddle = ({ body }) => {
        const id = body?.metadata?.labels['bulti-executor'];
        times[id]?.push(performance.now());
        return faults[id]?.shift();
      };
      const pods = Object.keys(faults).map(() => launcher.launch().process);
      await until(() => api.count('create pods') >= 8 && pods.every(({ obstacle }) => obstacle), 'the last attempts');
      assert.ok(times[1][1] - times[1][0] > 900, 'it did not wait as it was told to');
      assert.equal(api.pods.size, 3);
      assert.equal(await Promise.race([...pods.map(({ exited }) => exited), 'none failed']), 'none failed');
    });

    it('and tells of a quota, which does not keep it from starting', async () => {
      api.quota = 0;
      const { process: pod } = (await start()).launch();
      assert.match(await pod.exited, /refused to create a pod .*\(403\): pods is forbidden: exceeded quota: compute$/);
      assert.equal(api.count('create pods'), 1);
    });
  });

  describe('tells why a pod ended', () => {
    const DRAIN = { type: 'DisruptionTarget', status: 'True', reason: 'EvictionByEvictionAPI', message: 'evicting' };
    const PRESSURE = { reason: 'Evicted', message: 'The node was low on resource: memory.' };
    const FAILED_INIT = { name: 'fetch', state: { terminated: { exitCode: 2, message: 'no route' } } };
    const endings = {
      'ran out of memory (OOMKilled); raise spark.executor.memoryOverhead': ({ run }) =>
        run.kill({ container: 'OOMKilled' }),
      'failed: Evicted: The node was low on resource: memory.': ({ run }) => run.kill({ pod: PRESSURE }),
      'was deleted': ({ pod }) => api.deletePod(pod),
      'was deleted (EvictionByEvictionAPI: evicting)': ({ pod }) => api.deletePod(pod, { conditions: [DRAIN] }),
      'exited with code 137': ({ run }) => run.kill({ pod: { phase: 'Running' } }),
      'failed: its init container fetch exited with code 2: no route': ({ pod }) =>
        api.report(pod, { phase: 'Failed', containerStatuses: [], initContainerStatuses: [FAILED_INIT] }),
    };

    it('even if its connection closed first, and deletes it', async () => {
      const launcher = await start(sleeping());
      for (const [text, end] of Object.entries(endings)) {
        const launched = await launchAndJoin(launcher);
        launched.process.kill(true);
        await end(launched);
        assert.equal(await launched.process.exited, `pod ${launched.name} ${text}`);
        await untilPods(0);
      }
    });

    it('when it lacks a Secret', async () => {
      const { process: pod } = (await start(k8s({ 'executor.secretKeyRef.KEY': 's3:id' }))).launch();
      assert.match(await pod.exited, /cannot start: CreateContainerConfigError: secret "s3" not found/);
    });

    it('after a 410, a broken connection or an outage, none of which ends a healthy pod', async () => {
      const launcher = await start(sleeping());
      const healthy = await launchAndJoin(launcher);
      for (const isExpired of [true, false]) {
        const { process: pod, run } = await launchAndJoin(launcher);
        api.endWatches({ isExpired });
        await run.kill();
        assert.match(await pod.exited, /exited with code 137/);
        await until(() => api.isWatched && api.pods.size === 1, 'the watch is back');
      }

      const [deleted, dismissed] = [await launchAndJoin(launcher), await launchAndJoin(launcher)];
      const [lists, deletions] = [api.count('list pods'), api.count('delete pods')];
      api.meddle = () => refusal(401, 'Unauthorized', 'Unauthorized');
      api.endWatches();
      await api.deletePod(deleted.pod);
      dismissed.process.kill(false);
      await until(() => api.count('list pods') > lists && api.count('delete pods') > deletions, 'both are refused');
      api.meddle = () => undefined;
      assert.equal(await deleted.process.exited, `pod ${deleted.name} was deleted`);
      await untilPods(1);
      assert.equal(await Promise.race([healthy.process.exited, 'running']), 'running');
      assert.deepEqual([...api.pods.keys()], [healthy.name]);
    });
  });

  describe('removes', () => {
    it('a pod whose creation is in flight, when it is withdrawn and at shutdown', async () => {
      for (const isClosing of [false, true]) {
        const launcher = await start(UNSCHEDULABLE);
        let answer;
        api.meddle = ({ action }) => action === 'create pods' && new Promise((resolve) => (answer = resolve));
        const { process: pod } = launcher.launch();
        await until(() => answer, 'the request has come');
        pod.kill(false);
        const closing = isClosing && launcher.close();
        api.meddle = () => undefined;
        answer();
        await closing;
        await until(() => api.count(isClosing ? 'deletecollection pods' : 'delete pods') > 0, 'it is deleted');
        await untilPods(0);
      }
      assert.equal(api.secrets.size, 0);
    });

    it("what an earlier run on its data directory left, and nobody else's", async () => {
      const dataDirectory = join(api.directory, 'elsewhere');
      mkdirSync(dataDirectory);
      (await start(UNSCHEDULABLE)).launch();
      const { name } = (await start(UNSCHEDULABLE, { dataDirectory })).launch();
      await untilPods(2);
      await start();
      await untilPods(1);
      assert.deepEqual([[...api.pods.keys()], api.secrets.size], [[name], 2]);
    });

    it('only the pods that have not ended, if it is told to keep the others', async () => {
      const launcher = await start({ ...sleeping(), ...k8s({ 'executor.deleteOnTermination': false }) });
      const [failed] = [await launchAndJoin(launcher), await launchAndJoin(launcher)];
      await failed.run.kill();
      await failed.process.exited;
      await launcher.close();
      await untilPods(1);
      assert.deepEqual([[...api.pods.keys()], failed.pod.metadata.deletionTimestamp], [[failed.name], undefined]);
    });

    it('nothing, but still stops, when the API server has gone silent', async () => {
      const launcher = await start({ ...UNSCHEDULABLE, ...k8s({ 'driver.requestTimeout': '1s' }) });
      api.meddle = () => new Promise(() => {});
      launcher.launch();
      await launcher.close();
      assert.equal(api.secrets.size, 1);
    });
  });

  it('uses every right of its Role', async () => {
    api.addPod({ metadata: { name: 'driver' } });
    const { process: pod } = (await start({ ...UNSCHEDULABLE, ...k8s({ 'driver.pod.name': 'driver' }) })).launch();
    await untilPods(2);
    pod.kill(false);
    await untilPods(1);
    const actions = new Set(api.requests.map(({ action }) => action));
    const rights = manifest('Role').rules.flatMap(({ resources, verbs }) =>
      verbs.map((verb) => `${verb} ${resources}`),
    );
    assert.deepEqual([...actions].sort(), rights.sort());
  });
});
