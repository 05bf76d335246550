import { quoteIdentifier } from '../../functions/text/quoting.js';
import type { SettingName } from '../../settings/settings.js';
import type { Finding, PlanNode, QueryDetail, ScanFacts, StageSummary } from '../records.js';

export type Examined = Pick<QueryDetail, 'plan' | 'stages' | 'settings' | 'limits'>;

/** Findings avoid the words by which EXPLAIN names operators and events, so that a search for one finds only what ran. */
export type Rule = (query: Examined) => Finding[];

const isOff = ({ settings }: Examined, name: SettingName): boolean => settings[name] === 'false';

/** The statements that turn on whichever of these settings are off; undefined if none is. */
export const turningOn = (query: Examined, ...names: SettingName[]): string | undefined =>
  names
    .filter((name) => isOff(query, name))
    .map((name) => `SET ${name} = true`)
    .join('; ') || undefined;

export const inputsOf = ({ plan }: Examined, node: PlanNode): PlanNode[] => node.children.map((id) => plan[id]);

/** A node and all below it. */
export function subtreeOf(query: Examined, top: PlanNode): PlanNode[] {
  const nodes = [top];
  for (const node of nodes) nodes.push(...inputsOf(query, node));
  return nodes;
}

export const nodesIn = ({ plan }: Examined, stage: StageSummary): PlanNode[] =>
  plan.filter((node) => node.stage === stage.id);

/** The shuffle that feeds one side of a join, if one does so directly. */
export function shuffleBelow(query: Examined, side: PlanNode): PlanNode | undefined {
  const node = side.kind === 'sort' ? inputsOf(query, side).at(0) : side;
  return node?.kind === 'exchange' ? node : undefined;
}

export const isShuffledJoin = ({ join }: PlanNode): boolean =>
  join?.strategy === 'shuffledHash' || join?.strategy === 'sortMerge';

export const keysText = ({ join }: PlanNode): string => join?.keys.map((pair) => pair.join(' = ')).join(', ') ?? '';

export const scansOf = ({ plan }: Examined): (PlanNode & { readonly scan: ScanFacts })[] =>
  plan.filter((node): node is PlanNode & { scan: ScanFacts } => node.scan !== undefined && node.rows !== undefined);

/** A name for a rewritten copy of a table. */
export const copyName = ({ table }: ScanFacts, suffix: string): string =>
  quoteIdentifier(`${table.slice(table.lastIndexOf('.') + 1).slice(0, 40)}_${suffix}`);
