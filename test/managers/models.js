// Checks objects against the models of the official client, which are generated from the API's own schema.
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import * as client from '@kubernetes/client-node';
import { loadAll } from 'js-yaml';

export const DEPLOY = fileURLToPath(new URL('../../deploy/', import.meta.url));
const DECLARATIONS = new URL('../../node_modules/@kubernetes/client-node/dist/gen/models/', import.meta.url);

const DNS_LABEL = /^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?$/;
const LABEL_VALUE = /^([A-Za-z0-9]([-\w.]{0,61}[A-Za-z0-9])?)?$/;
const PRIMITIVES = {
  string: (value) => typeof value === 'string',
  number: Number.isInteger,
  boolean: (value) => typeof value === 'boolean',
  IntOrString: (value) => typeof value === 'string' || Number.isInteger(value),
  Date: (value) => !Number.isNaN(Date.parse(value)),
};

export const manifests = readdirSync(`${DEPLOY}kubernetes`).flatMap((name) =>
  loadAll(readFileSync(`${DEPLOY}kubernetes/${name}`, 'utf8')),
);

export const manifest = (kind, name = 'bulti') =>
  manifests.find((object) => object.kind === kind && object.metadata.name === name);

/** Only the declarations say which fields are required. */
const requiredOf = (type) =>
  [...readFileSync(new URL(`${type}.d.ts`, DECLARATIONS), 'utf8').matchAll(/^ {4}'(\w+)': /gm)].map(([, name]) => name);

function faultsIn(value, type, path) {
  const wrong = [`${path} must be ${type}`];
  if (type in PRIMITIVES) return PRIMITIVES[type](value) ? [] : wrong;
  const [, itemType] = /^Array<(.*)>$/.exec(type) ?? [];
  if (itemType)
    return Array.isArray(value) ? value.flatMap((item, i) => faultsIn(item, itemType, `${path}[${i}]`)) : wrong;
  if (value?.constructor !== Object) return wrong;
  const [, valueType] = /^\{ \[key: string\]: (.*); \}$/.exec(type) ?? [];
  const fields = valueType ? [] : client[type].getAttributeTypeMap();
  const missing = fields.filter(({ name, baseName }) => !(baseName in value) && requiredOf(type).includes(name));
  return [
    ...missing.map(({ baseName }) => `${path}.${baseName} is required`),
    ...Object.entries(value).flatMap(([name, item]) => {
      const fieldType = valueType ?? fields.find(({ baseName }) => baseName === name)?.type;
      return fieldType ? faultsIn(item, fieldType, `${path}.${name}`) : [`unknown field ${path}.${name}`];
    }),
  ];
}

/** Rules of the API that no model holds. */
export function faultsInPodSpec({ containers, volumes = [] }, claims = []) {
  const names = [...volumes.map(({ name }) => name), ...claims];
  const repeats = (items) => items.filter((item, i) => items.indexOf(item) < i).map((item) => `${item} is repeated`);
  return [
    ...repeats(names),
    ...repeats(containers.map(({ name }) => name)),
    ...containers.flatMap(({ name, image, volumeMounts: mounts = [] }) => [
      ...(DNS_LABEL.test(name) && image ? [] : [`container ${name} needs a name and an image`]),
      ...mounts.filter((mount) => !names.includes(mount.name)).map((mount) => `volume ${mount.name} is not found`),
      ...repeats(mounts.map(({ mountPath }) => mountPath)),
    ]),
  ];
}

export function faultsOf(object) {
  const { kind, metadata, spec } = object;
  const faults = faultsIn(object, `V1${kind}`, kind);
  if (faults.length > 0) return faults;
  const badLabels = Object.values(metadata.labels ?? {}).filter((value) => !LABEL_VALUE.test(value));
  return [
    ...(DNS_LABEL.test(metadata.name ?? '') ? [] : [`metadata.name: Invalid value: "${metadata.name}"`]),
    ...badLabels.map((value) => `metadata.labels: Invalid value: "${value}"`),
    ...(kind === 'Pod' ? faultsInPodSpec(spec) : []),
  ];
}
