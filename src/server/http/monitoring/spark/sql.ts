// An execution is any statement, and has the statement's id.
import type { PlanNode, QueryDetail } from '../../../../catalog/history/records.js';
import type { Inquiry } from '../request.js';
import { streamedArray } from '../route.js';
import { sparkDate } from './dates.js';
import { JOB_STATUSES } from './jobs.js';

const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];

const count = (value: number): string => value.toLocaleString('en-US');

function size(bytes: number): string {
  const power = Math.max(
    0,
    UNITS.findLastIndex((_unit, i) => bytes >= 1024 ** i),
  );
  return `${(bytes / 1024 ** power).toFixed(1)} ${UNITS[power]}`;
}

function metricsOf({ kind, rows, ownMs, bytes, spilledBytes, scan }: PlanNode) {
  const metrics: [name: string, value: number | undefined, format: (value: number) => string][] = [
    ['number of output rows', rows, count],
    ['duration', ownMs, (ms) => `${Math.round(ms)} ms`],
    [kind === 'scan' ? 'size of files read' : 'data size', scan || kind === 'exchange' ? bytes : undefined, size],
    ['number of files read', scan?.files.read, count],
    ['number of partitions read', scan?.partitions?.read, count],
    ['spill size', spilledBytes || undefined, size],
  ];
  return metrics.flatMap(([name, value, format]) => (value === undefined ? [] : { name, value: format(value) }));
}

/** The plan as it ran, a node to a line. */
function planText({ plan, roots }: QueryDetail): string {
  const lines = (id: number, depth: number): string[] => [
    (depth > 0 ? `${'   '.repeat(depth - 1)}+- ` : '') + plan[id].description,
    ...plan[id].children.flatMap((child) => lines(child, depth + 1)),
  ];
  return roots.length === 0 ? '' : ['== Physical Plan ==', ...roots.flatMap((root) => lines(root, 0))].join('\n');
}

function presenter(inquiry: Inquiry) {
  const [hasDetails, hasText] = [inquiry.flag('details', true), inquiry.flag('planDescription', true)];
  return (query: QueryDetail) => {
    const status = JOB_STATUSES[query.state];
    const jobsThatAre = (wanted: typeof status) => (status === wanted && query.stageCount > 0 ? [query.id] : []);
    const nodes = hasDetails ? query.plan : [];
    return {
      id: query.id,
      status: status === 'SUCCEEDED' ? 'COMPLETED' : status,
      description: query.sql,
      planDescription: hasText ? planText(query) : '',
      submissionTime: sparkDate(query.startedAt),
      duration: Math.round(query.durationMs),
      runningJobIds: jobsThatAre('RUNNING'),
      successJobIds: jobsThatAre('SUCCEEDED'),
      failedJobIds: jobsThatAre('FAILED'),
      nodes: nodes.map((node) => ({ nodeId: node.id, nodeName: node.name, metrics: metricsOf(node) })).reverse(),
      edges: nodes.flatMap(({ id, children }) => children.map((child) => ({ fromId: child, toId: id }))),
      errorMessage: query.error?.message,
    };
  };
}

/** Oldest first, unlike jobs and stages. */
export function executions(inquiry: Inquiry) {
  const { database, rights } = inquiry;
  const present = presenter(inquiry);
  const [offset = 0, length = -1] = [inquiry.integer('offset'), inquiry.integer('length', -1)];
  const all = database.history.list({ limit: Infinity }, rights).reverse();
  return streamedArray(all.slice(offset, length > 0 ? offset + length : undefined), ({ id }) => {
    const query = database.history.query(id, rights);
    return query ? [present(query)] : [];
  });
}

export const execution = (inquiry: Inquiry) =>
  presenter(inquiry)(inquiry.lookUp('execution', (id, rights) => inquiry.database.history.query(id, rights)));
