import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startServer } from '../support/server.js';
import { until } from '../support/waiting.js';
import { ApiServer } from './api-server.js';
import { expanded, IMAGE } from './kubelet.js';
import { manifest } from './models.js';
import { itKeepsAPool, withServer } from './pool.js';

describe('executors under Kubernetes', () => {
  let api;
  beforeEach(async () => (api = await ApiServer.start()));
  afterEach(() => api.stop());

  const manager = () => ({
    master: `k8s://${api.url}`,
    env: { KUBECONFIG: api.kubeconfig },
    conf: { 'spark.kubernetes.container.image': IMAGE },
    held: async () => [...api.pods.values()],
    takeAway: (pod) => api.deletePod(pod),
    killedCause: /executor ended.*pod \S+-exec-1 exited with code 137/,
    takenCause: /executor ended.*pod \S+-exec-2 was deleted/,
    broken: { 'spark.kubernetes.container.image': 'bulti:missing' },
    brokenCause: /pod \S+ cannot start: ErrImagePull: failed to pull image "bulti:missing"/,
  });

  itKeepsAPool(manager);

  it('tells a query what pods waited for until their time ran out', async () => {
    const conf = {
      'spark.kubernetes.node.selector.disk': 'tape',
      'spark.kubernetes.allocation.executor.timeout': '300ms',
      'spark.executor.heartbeatInterval': '100ms',
    };
    await withServer(manager(), { executors: 1, conf }, async ({ rows, untilLogged }) => {
      await untilLogged(/executor waiting.*has no node: Unschedulable/);
      await assert.rejects(rows('SELECT count(*) FROM range(10000000)'), /no executor is running.*not ready after 300/);
      await untilLogged(/not ready after 300 ms: pod \S+ has no node: Unschedulable: 0\/1 nodes are available/);
    });
  });

  it("runs with the manifests' arguments, answers their probes, and tells of a pod that ran out of memory", async () => {
    const [container] = manifest('StatefulSet').spec.template.spec.containers;
    const here = (text) => text.replaceAll('/etc/bulti', api.directory);
    for (const [name, text] of Object.entries(manifest('ConfigMap').data))
      writeFileSync(join(api.directory, name), here(text));
    const driver = api.addPod({ metadata: { name: 'bulti-0' } });
    const fields = { 'status.podIP': '127.0.0.1', 'metadata.name': 'bulti-0' };
    const env = Object.fromEntries(
      container.env.map(({ name, value, valueFrom }) => [name, value ?? fields[valueFrom.fieldRef?.fieldPath]]),
    );
    const server = await startServer({
      ...{
        executors: null,
        executorCores: null,
        password: 'a password',
        env: { KUBECONFIG: api.kubeconfig },
        onLog: () => {},
      },
      flags: [
        ...container.args.filter((arg) => /^--(?!host|data-dir)/.test(arg)).map((arg) => here(expanded(arg, env))),
        ...['--conf=spark.driver.port=0', '--conf=spark.blockManager.port=0'],
      ],
    });
    try {
      const get = (path, headers) => fetch(`http://127.0.0.1:${server.httpPort}${path}`, { headers });
      for (const probe of [container.startupProbe, container.livenessProbe, container.readinessProbe])
        assert.equal((await get(probe.httpGet.path)).status, 200);
      const { rows } = await server.connect();
      await rows('CREATE TABLE t AS SELECT id FROM range(100000)');
      assert.deepEqual(await rows('SELECT sum(id) FROM t'), [['4999950000']]);

      const [, { metadata, spec }] = api.pods.values();
      const owner = { apiVersion: 'v1', kind: 'Pod', name: 'bulti-0', uid: driver.metadata.uid, controller: true };
      for (const { ownerReferences } of [metadata, [...api.secrets.values()][0].metadata])
        assert.deepEqual(ownerReferences, [owner]);
      const warehouse = ({ volumeMounts }) => volumeMounts.find(({ name }) => name === 'warehouse');
      assert.deepEqual(warehouse(spec.containers[0]), warehouse(container));
      const { matchLabels } = manifest('NetworkPolicy', 'bulti-cluster').spec.podSelector;
      assert.deepEqual({ ...metadata.labels, ...matchLabels }, metadata.labels);

      await api.runs.get(metadata.name).kill({ container: 'OOMKilled' });
      const authorization = `Basic ${btoa('bulti:a password')}`;
      const isTold = async () => /OOMKilled/.test(await (await get('/v1/status/executors', { authorization })).text());
      await until(isTold, 'the list of executors has the cause', { interval: 100 });
    } finally {
      assert.equal(await server.stop(), 0);
    }
    await until(() => api.pods.size === 1, "only the driver's pod is left");
    assert.equal(api.secrets.size, 0);
  });
});
