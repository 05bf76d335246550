import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CORE_SCHEMA, load, mergeTag } from 'js-yaml';
import { bulti } from '../support/cli.js';
import { freePorts } from '../support/ports.js';
import { startServer, temporaryDirectory } from '../support/server.js';
import { until } from '../support/waiting.js';
import { DEPLOY, faultsInPodSpec, faultsOf, manifest, manifests } from './models.js';

describe('deploy/', () => {
  it("has manifests that fit the client's models", () => {
    assert.equal(manifests.length, 9);
    assert.deepEqual(manifests.flatMap(faultsOf), []);
    const spec = { containers: [{ image: 1, colour: 'red' }] };
    assert.deepEqual(faultsOf({ kind: 'Pod', spec }), [
      'Pod.spec.containers[0].name is required',
      'Pod.spec.containers[0].image must be string',
      'unknown field Pod.spec.containers[0].colour',
    ]);
  });

  it('has manifests that agree with each other', () => {
    const { selector, template, volumeClaimTemplates: claims } = manifest('StatefulSet').spec;
    const [{ ports }] = template.spec.containers;
    const claimed = claims.map(({ metadata }) => metadata.name);
    assert.deepEqual(faultsInPodSpec(template.spec, claimed), []);
    assert.ok(manifest('PersistentVolumeClaim', template.spec.volumes[0].persistentVolumeClaim.claimName));
    const { subjects, roleRef } = manifest('RoleBinding');
    assert.equal(subjects[0].name, template.spec.serviceAccountName);
    assert.ok(manifest('ServiceAccount', subjects[0].name) && manifest('Role', roleRef.name));

    const service = manifest('Service').spec;
    const [cluster, clients] = ['bulti-cluster', 'bulti-clients'].map((name) => manifest('NetworkPolicy', name).spec);
    for (const labels of [selector.matchLabels, service.selector, clients.podSelector.matchLabels])
      assert.deepEqual(labels, template.metadata.labels);
    const opened = ({ ingress }) => ingress[0].ports.map(({ port }) => port);
    const served = service.ports.map(({ targetPort }) => ports.find(({ name }) => name === targetPort).containerPort);
    assert.deepEqual(opened(clients), served);
    const configured = manifest('ConfigMap').data['bulti.properties'].match(/(?<=\.port +)\d+/g);
    assert.deepEqual(opened(cluster), configured.map(Number));
  });

  it('has commands for Compose and systemd by which executors join a server', async () => {
    const { services } = load(readFileSync(`${DEPLOY}compose.yaml`, 'utf8'), {
      schema: CORE_SCHEMA.withTags(mergeTag),
    });
    const unit = readFileSync(`${DEPLOY}systemd/bulti-executor.service`, 'utf8');
    const [[port], directory] = [await freePorts(1), temporaryDirectory()];
    const places = { '0.0.0.0': '127.0.0.1', 'server:': '127.0.0.1:', 7078: port, '%C': directory };
    const here = (word) => word.replace(/0\.0\.0\.0|server:|7078|%C/g, (place) => places[place]);
    const env = { BULTI_CLUSTER_SECRET: 'a secret of the whole cluster' };
    const secretFile = join(directory, 'cluster-secret');
    writeFileSync(secretFile, `${env.BULTI_CLUSTER_SECRET}\n`);
    const variables = new URLSearchParams(
      `BULTI_DRIVER=server:7078&${/^Environment=(.*)/m.exec(unit)[1].replace(' ', '&')}`,
    );
    const unitCommand = /^ExecStart=bulti (.*)/m
      .exec(unit)[1]
      .replace(/\$\{(\w+)\}/g, (_, name) => variables.get(name));

    const executors = [
      bulti(services.executor.command.map(here), { env }),
      bulti(unitCommand.split(' ').map(here), { env: { [/^Environment=(\w+)=%d/m.exec(unit)[1]]: secretFile } }),
    ];
    let server;
    try {
      const flags = services.server.command.filter((word) => /^--(?!data-dir)/.test(word)).map(here);
      server = await startServer({ password: 'a password', executors: null, env, flags });
      const { rows } = await server.connect();
      const alive = async () => (await rows("SELECT count(*) FROM system.executors WHERE state = 'alive'"))[0][0];
      await until(async () => (await alive()) === '2', 'both have joined', { milliseconds: 60_000, interval: 100 });
      assert.deepEqual(await rows('SELECT sum(id) FROM range(0, 1000, 1, 4)'), [['499500']]);
    } finally {
      for (const { child } of executors) child.kill('SIGTERM');
      await Promise.all([...executors, server?.stop()]);
      rmSync(directory, { recursive: true, force: true });
    }
  });
});
