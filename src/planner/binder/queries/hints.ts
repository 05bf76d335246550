import type { Node, ResTarget } from 'libpg-query';
import type { JoinHint, LogicalPlan, Repartition } from '../../logical/plan.js';
import { parseHints, type WrittenHint } from '../../parser/hints.js';
import { markerOf } from '../../parser/markers.js';
import type { Binding } from '../binding.js';
import { attempt } from '../expressions/coerce.js';
import { fieldsOf } from '../syntax.js';
import { type ColumnOf, keysOver, type TargetKey } from './ordering.js';
import type { SelectList } from './select-list.js';

/** In Spark's order of priority. */
const JOIN_HINTS = new Map<string, JoinHint>([
  ['BROADCAST', 'broadcast'],
  ['BROADCASTJOIN', 'broadcast'],
  ['MAPJOIN', 'broadcast'],
  ['MERGE', 'merge'],
  ['SHUFFLE_MERGE', 'merge'],
  ['MERGEJOIN', 'merge'],
  ['SHUFFLE_HASH', 'shuffleHash'],
  ['SHUFFLE_REPLICATE_NL', 'shuffleReplicateNl'],
]);
const PRIORITY = [...JOIN_HINTS.values()];

const PARTITIONING_HINTS = new Map<string, Repartition['method']>([
  ['REPARTITION', 'hash'],
  ['REPARTITION_BY_RANGE', 'range'],
  ['COALESCE', 'coalesce'],
  ['REBALANCE', 'rebalance'],
]);

/** The most that a query may ask for. */
export const MAX_PARTITIONS = 10_000;

interface JoinRequest {
  readonly name: string;
  readonly hint: JoinHint;
  /** Empty when the hint is for the query's own result. */
  readonly relation: readonly string[];
  used?: true;
}

type Partitioning = Pick<Repartition, 'method' | 'count'> & { readonly keys: readonly TargetKey[] };

/** The hints of one SELECT. One that cannot be followed gives a notice, never an error. */
export class Hints {
  readonly targets: readonly ResTarget[];
  private readonly joins: JoinRequest[] = [];
  private readonly written: WrittenHint[] = [];
  private partitionings: Partitioning[] = [];

  constructor(
    targets: readonly ResTarget[],
    private readonly binding: Binding,
  ) {
    const first = targets.at(0)?.val;
    const isHinted = markerOf(first) === 'hints';
    this.targets = isHinted ? targets.slice(1) : targets;
    if (!isHinted) return;
    const text = fieldsOf(fieldsOf(first, 'FuncCall')?.args?.[0], 'A_Const')?.sval?.sval ?? '';
    const hints = parseHints(text);
    if (!hints) this.skip(`"${text.trim()}"`, 'it is not a list of hints');
    for (const hint of hints ?? []) this.add(hint);
  }

  /** Wraps a FROM item that is hinted under its alias or its own name. */
  applyToRelation(input: LogicalPlan, names: readonly string[]): LogicalPlan {
    const isNamed = (written: string | undefined): boolean =>
      names.some((name) => name.toLowerCase() === written?.toLowerCase());
    return this.wrap(input, ({ relation }) => isNamed(relation.at(-1)));
  }

  /** `canHide` is false under DISTINCT, where only the outputs are left to partition by. */
  resolveColumns(list: SelectList, canHide: boolean): void {
    // The leftmost hint ends up on top, and so decides.
    this.partitionings = this.written.toReversed().flatMap((hint) => this.partitioningOf(hint, list, canHide) ?? []);
  }

  applyToResult(result: LogicalPlan, columnOf: ColumnOf): LogicalPlan {
    const partitioned = this.partitionings.reduce(
      (input, { keys, ...rest }): LogicalPlan => ({
        kind: 'repartition',
        input,
        keys: keysOver(keys, columnOf),
        ...rest,
      }),
      result,
    );
    const plan = this.wrap(partitioned, ({ relation }) => relation.length === 0);
    for (const { name, relation, used } of this.joins) {
      if (!used) this.skip(name, `there is no relation "${relation.join('.')}" in the FROM clause`);
    }
    return plan;
  }

  private add(written: WrittenHint): void {
    const { name, args } = written;
    const hint = JOIN_HINTS.get(name);
    if (PARTITIONING_HINTS.has(name)) this.written.push(written);
    else if (!hint) this.skip(name, 'there is no such hint');
    else {
      for (const arg of args.length > 0 ? args : [[]]) {
        this.joins.push({ name, hint, relation: typeof arg === 'number' ? [String(arg)] : arg });
      }
    }
  }

  private wrap(input: LogicalPlan, applies: (request: JoinRequest) => boolean): LogicalPlan {
    const requests = this.joins.filter(applies).sort((a, b) => PRIORITY.indexOf(a.hint) - PRIORITY.indexOf(b.hint));
    for (const request of requests) {
      request.used = true;
      if (request.hint !== requests[0].hint) this.skip(request.name, `${requests[0].name} overrides it`);
    }
    return requests.length > 0 ? { kind: 'hint', input, hint: requests[0].hint } : input;
  }

  private partitioningOf({ name, args }: WrittenHint, list: SelectList, canHide: boolean): Partitioning | undefined {
    const method = PARTITIONING_HINTS.get(name) as Repartition['method'];
    const count = typeof args[0] === 'number' ? args[0] : undefined;
    const columns = count === undefined ? args : args.slice(1);
    if (count !== undefined && (count < 1 || count > MAX_PARTITIONS)) {
      return this.skip(name, `the number of partitions must be from 1 to ${MAX_PARTITIONS}`);
    }
    if (method === 'coalesce' && (count === undefined || columns.length > 0)) {
      return this.skip(name, 'it takes only a number of partitions');
    }
    if (method === 'range' && columns.length === 0) return this.skip(name, 'it needs a column');

    const keys: TargetKey[] = [];
    for (const column of columns) {
      const parts = typeof column === 'number' ? [String(column)] : column;
      const node: Node = { ColumnRef: { fields: parts.map((sval) => ({ String: { sval } })) } };
      const target = attempt(() => (canHide ? list.include(node, 'ORDER BY') : list.resolve(node, 'ORDER BY')));
      if (!target || !list.all.includes(target)) return this.skip(name, `there is no column "${parts.join('.')}"`);
      keys.push({ target, descending: false, nullsFirst: false });
    }
    return { method, keys, ...(count !== undefined && { count }) };
  }

  private skip(hint: string, reason: string): undefined {
    this.binding.notice(`hint ${hint} is skipped: ${reason}`);
    return undefined;
  }
}
