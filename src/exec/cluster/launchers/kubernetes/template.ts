import { loadYaml, type V1Pod } from '@kubernetes/client-node';
import { load } from 'js-yaml';
import { readTextFile } from '../../../storage/input-text.js';

type Fields = Record<string, unknown>;

const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

/** The client's models drop the fields that they do not know, and put `_` before a name that is a keyword. */
function droppedField(written: unknown, kept: unknown, path: string): string | undefined {
  if (!isObject(kept) || kept instanceof Date) return undefined;
  if (!isObject(written)) return path;
  for (const [name, value] of Object.entries(written)) {
    const counterpart = name in kept ? kept[name] : kept[`_${name}`];
    const dropped = counterpart === undefined ? `${path}.${name}` : droppedField(value, counterpart, `${path}.${name}`);
    if (dropped) return dropped;
  }
  return undefined;
}

function parseTemplate(text: string): V1Pod {
  const written = load(text);
  if (!isObject(written) || Array.isArray(written) || (written.kind ?? 'Pod') !== 'Pod')
    throw new Error('it must hold a Pod');
  const pod = loadYaml<V1Pod>(JSON.stringify({ ...written, apiVersion: 'v1', kind: 'Pod' }));
  const dropped = droppedField(written, pod, '');
  if (dropped) throw new Error(`${dropped.slice(1)} is not a field of a Pod, or is of the wrong type`);
  return pod;
}

export function readTemplate(path: string): V1Pod {
  try {
    return parseTemplate(readTextFile(path));
  } catch (cause) {
    const reason = cause instanceof TypeError ? 'a field that takes a list holds none' : (cause as Error).message;
    throw new Error(`cannot use ${path} (spark.kubernetes.executor.podTemplateFile): ${reason.split('\n')[0]}`, {
      cause,
    });
  }
}
