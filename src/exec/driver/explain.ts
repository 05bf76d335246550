import { formatBytes } from '../../catalog/history/figures.js';
import type { Finding } from '../../catalog/history/records.js';
import { childrenOf } from '../../planner/logical/tree.js';
import { costOf } from '../../planner/physical/cost.js';
import { describeOperator } from '../../planner/physical/describe.js';
import type { PhysicalPlan, Scan } from '../../planner/physical/plan.js';
import { type Metrics, noMetrics } from '../executor/task-spec.js';
import type { Profile } from './profile.js';

export interface ExplainOptions {
  readonly analyze: boolean;
  /** True unless given. */
  readonly costs?: boolean;
  readonly format?: 'text' | 'json';
}

interface Run {
  readonly profile: Profile;
  /** In milliseconds, by label. */
  readonly times: Readonly<Record<string, number>>;
  readonly findings: readonly Finding[];
}

interface Line {
  readonly text: string;
  /** The operator as it was first planned, where it has estimates to show. */
  readonly planned?: PhysicalPlan;
  readonly children: readonly Line[];
}

const render = ({ text, children }: Line, first = '', rest = ''): string[] => [
  first + text,
  ...children.flatMap((child, i) =>
    i === children.length - 1 ? render(child, `${rest}+- `, `${rest}   `) : render(child, `${rest}:- `, `${rest}:  `),
  ),
];

const isSampled = (plan: PhysicalPlan): boolean => 'partitioning' in plan && plan.partitioning.kind === 'sampled';

/** A range exchange and the sampling before it are one step to the reader. */
function planned(plan: PhysicalPlan): Line {
  if (plan.kind === 'exchange' && isSampled(plan)) return planned(plan.input);
  return { text: describeOperator(plan), planned: plan, children: childrenOf(plan).map(planned) };
}

function scanFacts({ source, cache }: Scan, { rowGroupsRead, rowGroupsCached }: Metrics): string[] {
  const rowGroups = source?.table.files.reduce((count, file) => count + file.rowGroups.length, 0);
  return [`row groups read: ${rowGroupsRead} of ${rowGroups}`, ...(cache ? [`from cache: ${rowGroupsCached}`] : [])];
}

/** The final plan, with each stage in the place of its first read. */
function profiled(profile: Profile, root: PhysicalPlan): Line {
  const shown = new Set<number>();
  const formatTime = (milliseconds: number): string => `time: ${milliseconds.toFixed(1)} ms`;

  function analyzed(plan: PhysicalPlan): Line {
    const notes = [...(profile.notes.get(plan.node) ?? [])];
    const line = (shownAs: PhysicalPlan, facts: string[], children: readonly PhysicalPlan[]): Line => ({
      text: `${describeOperator(shownAs)} (${[...facts, ...notes].join(', ')})`,
      children: children.map(analyzed),
    });
    const stage = plan.kind === 'stageRead' ? profile.stages.get(plan.stage) : undefined;
    if (plan.kind === 'stageRead' && stage) {
      const reused = shown.has(plan.stage);
      shown.add(plan.stage);
      const facts = [
        `rows: ${stage.size?.rows}`,
        formatTime(profile.timeOf(plan) + (reused ? 0 : profile.ownTimeOf(stage.plan))),
      ];
      if (reused) return line({ ...plan, reused }, facts, []);
      return line(
        { ...plan, reused },
        [...facts, `size: ${formatBytes(stage.size?.bytes ?? 0)}`, `tasks: ${stage.taskCount}`],
        childrenOf(stage.plan),
      );
    }
    const metrics = profile.metrics.get(plan.node) ?? noMetrics();
    const facts = [
      `rows: ${metrics.rows}`,
      formatTime(profile.ownTimeOf(plan)),
      ...(plan.kind === 'scan' ? scanFacts(plan, metrics) : []),
      ...(plan.kind === 'join' && plan.switchedFrom ? [SWITCHES[plan.switchedFrom]] : []),
      ...(metrics.spilledBytes > 0 ? [`spilled ${formatBytes(metrics.spilledBytes)}`] : []),
    ];
    return line(plan, facts, childrenOf(plan));
  }

  return analyzed(root);
}

function estimatesOf(plan: PhysicalPlan) {
  const { rows, bytes } = plan.estimate;
  const { startup, total } = costOf(plan);
  const width = Math.round(bytes / Math.max(1, rows));
  return { startup: fixed(startup, 2), total: fixed(total, 2), rows: fixed(rows, 0), width };
}

function estimatesText(plan: PhysicalPlan): string {
  const { startup, total, rows, width } = estimatesOf(plan);
  return `(cost=${startup}..${total} rows=${rows} width=${width})`;
}

/** `toFixed` turns to exponents past this, which readers of plans do not expect. */
const fixed = (value: number, digits: number): string => Math.min(value, 1e20).toFixed(digits);

/** In the shape of PostgreSQL's FORMAT JSON. */
function asJson({ text, planned, children }: Line, costs: boolean): object {
  const { startup, total, rows, width } = (costs && planned && estimatesOf(planned)) || {};
  return {
    'Node Type': /^\w+/.exec(text)?.[0],
    Description: text,
    ...(total && { 'Startup Cost': Number(startup), 'Total Cost': Number(total) }),
    ...(total && { 'Plan Rows': Number(rows), 'Plan Width': width }),
    ...(children.length > 0 && { Plans: children.map((child) => asJson(child, costs)) }),
  };
}

const findingLines = ({ kind, title, evidence, remedy, sql }: Finding): string[] => [
  `Finding (${kind}): ${title}`,
  `  Evidence: ${evidence}`,
  `  Remedy: ${remedy}`,
  ...(sql ? [`    ${sql};`] : []),
];

function findingsAsJson(findings: readonly Finding[] = []): object {
  const each = findings.map(({ kind, title, evidence, remedy, sql }) => ({
    Kind: kind,
    Title: title,
    Evidence: evidence,
    Remedy: remedy,
    SQL: sql,
  }));
  return each.length > 0 ? { Findings: each } : {};
}

/** The rows of EXPLAIN. In text, only the first line has the estimates, which are those of the whole plan. */
export function explainPlan(plan: PhysicalPlan, { costs = true, format }: ExplainOptions, run?: Run): string[] {
  const root = run ? { ...profiled(run.profile, run.profile.root ?? plan), planned: plan } : planned(plan);
  if (format === 'json')
    return [JSON.stringify([{ Plan: asJson(root, costs), ...findingsAsJson(run?.findings), ...run?.times }], null, 2)];
  const text = costs ? `${root.text}  ${estimatesText(plan)}` : root.text;
  return [
    ...render({ ...root, text }),
    ...(run?.profile.extraAttempts ? [`Extra task attempts: ${run.profile.extraAttempts}`] : []),
    ...(run?.findings ?? []).flatMap(findingLines),
    ...Object.entries(run?.times ?? {}).map(([label, time]) => `${label}: ${time.toFixed(3)} ms`),
  ];
}

/** In other words than the operators' names, so that a search of the plan for one finds only what ran. */
const SWITCHES = {
  broadcastHash: 'planned as a broadcast',
  shuffledHash: 'planned as a shuffle',
  sortMerge: 'planned as a shuffle',
  broadcastNestedLoop: 'planned as a broadcast',
  cartesian: 'planned as a product',
};
