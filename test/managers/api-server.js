// A Kubernetes API server for one namespace, on loopback. It holds requests to the client's models and to the Role in
// deploy/, and runs the pods.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { makeCertificate } from '../support/certificate.js';
import { temporaryDirectory } from '../support/server.js';
import { PodRun } from './kubelet.js';
import { faultsOf, manifest } from './models.js';

export const NAMESPACE = 'analytics';

const PARAMETERS = {
  create: ['dryRun', 'fieldValidation'],
  get: [],
  list: ['labelSelector', 'fieldSelector'],
  watch: ['watch', 'labelSelector', 'fieldSelector', 'resourceVersion', 'timeoutSeconds'],
  delete: ['gracePeriodSeconds'],
  deletecollection: ['labelSelector', 'fieldSelector', 'gracePeriodSeconds'],
};

export const refusal = (code, reason, message, headers) => ({ kind: 'Status', code, reason, message, headers });

function verbOf(method, name, query) {
  if (method === 'GET') return name ? 'get' : query.watch ? 'watch' : 'list';
  if (method === 'DELETE') return name ? 'delete' : 'deletecollection';
  return { POST: 'create', PUT: 'update', PATCH: 'patch' }[method];
}

function isSelected(pod, { labelSelector = '', fieldSelector = '' }) {
  const meets = (selector, values) =>
    (selector ? selector.split(',') : []).every((term) => {
      const [, key, not, value] = /^([^!=]+)(!?)=(.*)$/.exec(term);
      return (values[key] === value) !== Boolean(not);
    });
  return meets(labelSelector, pod.metadata.labels ?? {}) && meets(fieldSelector, { 'status.phase': pod.status.phase });
}

export class ApiServer {
  directory = temporaryDirectory();
  token = randomUUID();
  rules = structuredClone(manifest('Role').rules);
  pods = new Map();
  secrets = new Map();
  /** By the pod's name. */
  runs = new Map();
  /** Each as `{ action: 'create pods', query, body }`. */
  requests = [];
  /** The most pods that the namespace may hold. */
  quota = Infinity;
  /** Sees each request first. It may give a refusal, `'drop'`, or `'lose the answer'`, and may take its time. */
  meddle = () => undefined;

  #version = 0;
  #events = [];
  #watches = new Set();
  #server;

  static async start() {
    const api = new ApiServer();
    await api.#listen();
    return api;
  }

  /** The actions asked for so far, without dry runs. */
  count(action) {
    return this.requests.filter((request) => request.action === action && !request.query.dryRun).length;
  }

  get isWatched() {
    return this.#watches.size > 0;
  }

  /** With `isExpired` by the event of a 410, and otherwise by breaking the connection. */
  endWatches({ isExpired = false } = {}) {
    const event = { type: 'ERROR', object: refusal(410, 'Expired', 'too old resource version') };
    for (const { response } of this.#watches) {
      if (isExpired) response.write(`${JSON.stringify(event)}\n`);
      else response.destroy();
    }
    this.#watches.clear();
  }

  /** Puts a pod there that nothing runs. */
  addPod(pod) {
    const stored = { ...pod, metadata: { ...pod.metadata, uid: randomUUID() }, status: { phase: 'Pending' } };
    this.pods.set(pod.metadata.name, stored);
    this.#publish('ADDED', stored);
    return stored;
  }

  async deletePod(pod, { graceSeconds = pod.spec.terminationGracePeriodSeconds, conditions } = {}) {
    if (pod.metadata.deletionTimestamp) return;
    pod.metadata.deletionTimestamp = new Date().toISOString();
    this.report(pod, conditions && { conditions });
    await this.runs.get(pod.metadata.name)?.stop(graceSeconds);
    this.pods.delete(pod.metadata.name);
    this.#publish('DELETED', pod);
  }

  report(pod, status) {
    Object.assign(pod.status, status);
    this.#publish('MODIFIED', pod);
  }

  async stop() {
    this.#server.close().closeAllConnections();
    await Promise.all([...this.runs.values()].map((run) => run.kill()));
    rmSync(this.directory, { recursive: true, force: true });
  }

  async #listen() {
    const { certPath, keyPath, ca } = makeCertificate(this.directory);
    this.#server = createServer({ cert: ca, key: readFileSync(keyPath) }, (...pair) => this.#serve(...pair));
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    this.port = this.#server.address().port;
    this.url = `https://127.0.0.1:${this.port}`;
    this.caFile = certPath;
    this.kubeconfig = join(this.directory, 'kubeconfig');
    const config = {
      'current-context': 'test',
      clusters: [{ name: 'test', cluster: { server: this.url, 'certificate-authority': certPath } }],
      users: [{ name: 'test', user: { token: this.token } }],
      contexts: [{ name: 'test', context: { cluster: 'test', user: 'test', namespace: NAMESPACE } }],
    };
    writeFileSync(this.kubeconfig, JSON.stringify(config));
  }

  async #serve(message, response) {
    const url = new URL(message.url, this.url);
    const [, namespace, resource, name] = /^\/api\/v1\/namespaces\/([^/]+)\/(\w+)(?:\/(.+))?$/.exec(url.pathname) ?? [];
    const query = Object.fromEntries(url.searchParams);
    const verb = verbOf(message.method, name, query);
    const body = JSON.parse((await text(message).catch(() => '')) || 'null');
    const request = { action: `${verb} ${resource}`, verb, namespace, resource, name, query, body };
    this.requests.push({ ...request, authorization: message.headers.authorization });
    const meddling = await this.meddle(request);
    if (meddling === 'drop') return response.destroy();
    const answer = (meddling?.code && meddling) || this.#check(request, message) || this.#answer(request, response);
    if (meddling === 'lose the answer') return response.destroy();
    if (!answer) return;
    const { headers, ...object } = answer;
    const status = object.code ?? (verb === 'create' ? 201 : 200);
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(object));
  }

  #check({ verb, namespace, resource, query, body }, { headers }) {
    if (headers.authorization !== `Bearer ${this.token}`) return refusal(401, 'Unauthorized', 'Unauthorized');
    const isAllowed = this.rules.some(({ resources, verbs }) => resources.includes(resource) && verbs.includes(verb));
    if (!isAllowed || namespace !== NAMESPACE) {
      const what = `cannot ${verb} resource "${resource}" in API group "" in the namespace "${namespace}"`;
      return refusal(403, 'Forbidden', `${resource} is forbidden: User "bulti" ${what}`);
    }
    const unknown = Object.keys(query).find((parameter) => !PARAMETERS[verb].includes(parameter));
    if (unknown) return refusal(400, 'BadRequest', `unknown parameter ${unknown}`);
    if (verb !== 'create') return undefined;
    if (`${body.kind}s`.toLowerCase() !== resource) return refusal(400, 'BadRequest', `${body.kind} is misplaced`);
    const faults = faultsOf(body);
    return faults.length > 0 ? refusal(422, 'Invalid', `${body.kind} is invalid: ${faults.join(', ')}`) : undefined;
  }

  #answer({ action, resource, name, query, body }, response) {
    const store = this[resource];
    if (name && !store.has(name)) return refusal(404, 'NotFound', `${resource} "${name}" not found`);
    if (store.has(body?.metadata?.name)) return refusal(409, 'AlreadyExists', `${resource} already exists`);
    const selected = [...this.pods.values()].filter((pod) => isSelected(pod, query));
    const list = { kind: 'PodList', metadata: { resourceVersion: String(this.#version) }, items: selected };
    const deletion = { graceSeconds: query.gracePeriodSeconds };
    switch (action) {
      case 'create secrets':
        return store.set(body.metadata.name, body) && { kind: 'Secret', metadata: body.metadata };
      case 'delete secrets':
        return store.delete(name) && { kind: 'Status', status: 'Success' };
      case 'create pods':
        if (store.size >= this.quota) return refusal(403, 'Forbidden', 'pods is forbidden: exceeded quota: compute');
        return query.dryRun ? body : this.#schedule(this.addPod(body));
      case 'get pods':
        return store.get(name);
      case 'list pods':
        return list;
      case 'watch pods':
        return this.#watch(query, response);
      case 'delete pods':
        void this.deletePod(store.get(name), deletion);
        return store.get(name);
      case 'deletecollection pods':
        for (const pod of selected) void this.deletePod(pod, deletion);
        return list;
    }
  }

  /** The one node has the label `disk=ssd`. */
  #schedule(pod) {
    const created = structuredClone(pod);
    const report = (status) => this.report(pod, status);
    if (Object.entries(pod.spec.nodeSelector ?? {}).some((label) => label.join('=') !== 'disk=ssd')) {
      const message = "0/1 nodes are available: 1 node(s) didn't match Pod's node affinity/selector.";
      report({ conditions: [{ type: 'PodScheduled', status: 'False', reason: 'Unschedulable', message }] });
    } else {
      pod.spec = { ...pod.spec, nodeName: 'only' };
      this.runs.set(pod.metadata.name, new PodRun(pod, { secrets: this.secrets, directory: this.directory, report }));
    }
    return created;
  }

  #watch(query, response) {
    const send = ({ pod, line }) => isSelected(pod, query) && response.write(line);
    const watch = { response, send };
    response.writeHead(200, { 'content-type': 'application/json' }).flushHeaders();
    this.#events.slice(Number(query.resourceVersion)).forEach(send);
    this.#watches.add(watch);
    response.on('close', () => this.#watches.delete(watch));
  }

  #publish(type, pod) {
    pod.metadata.resourceVersion = String(++this.#version);
    const event = { pod: structuredClone(pod), line: `${JSON.stringify({ type, object: pod })}\n` };
    this.#events.push(event);
    for (const { send } of this.#watches) send(event);
  }
}
