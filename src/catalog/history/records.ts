// What the history says of queries. All of it is plain JSON. Moments are in ms since 1970, and lengths of time in ms.

export type QueryState = 'queued' | 'running' | 'finished' | 'failed' | 'cancelled';

export interface RecordedError {
  /** The SQLSTATE. */
  readonly code: string;
  readonly message: string;
}

export interface TaskCounts {
  /** Tasks that were laid out. It grows as stages start. */
  readonly total: number;
  /** This and the rest count attempts. */
  readonly running: number;
  readonly succeeded: number;
  /** With those that were lost. */
  readonly failed: number;
  readonly cancelled: number;
}

/** What was moved, by a task or by all of those that succeeded in a stage or a query. */
export interface Volumes {
  /** Fetched from files. A cached table adds none. */
  readonly inputBytes: number;
  /** What scans looked at, before their filters. */
  readonly inputRows: number;
  readonly shuffleReadBytes: number;
  readonly shuffleReadRows: number;
  readonly shuffleWriteBytes: number;
  readonly shuffleWriteRows: number;
  readonly spilledBytes: number;
}

export interface QuerySummary extends Volumes {
  /** Rises with time, and is unique across restarts. */
  readonly id: number;
  readonly user: string;
  /** The OID of the role that logged in. */
  readonly role: number;
  /** What `pg_backend_pid()` gave. */
  readonly sessionId: number;
  /** `postgres`, `http`, `thrift` or `embedded`. */
  readonly protocol: string;
  readonly applicationName: string;
  readonly pool: string;
  /** With secrets hidden, and cut to a bounded length. */
  readonly sql: string;
  readonly state: QueryState;
  readonly startedAt: number;
  readonly endedAt?: number;
  /** So far, if it has not ended. */
  readonly durationMs: number;
  /** The part of it spent waiting for admission. */
  readonly queuedMs: number;
  /** Rows given to the client. */
  readonly rows: number;
  /** The command tag of one that finished, such as `INSERT 0 3`. */
  readonly tag?: string;
  readonly error?: RecordedError;
  readonly stageCount: number;
  readonly tasks: TaskCounts;
  /** The sum over all attempts that have ended. */
  readonly taskMs: number;
  /** Empty until it ends. */
  readonly findingKinds: readonly FindingKind[];
}

export interface Portion {
  readonly read: number;
  readonly total: number;
}

/** What a scan was left with after pruning. */
export interface ScanFacts {
  /** As the plan names it. */
  readonly table: string;
  /** Its name as SQL, if it is a table of the catalog. */
  readonly sqlName?: string;
  readonly isManaged: boolean;
  /** ANALYZE has counted its values, and it has not doubled since. */
  readonly isAnalyzed: boolean;
  readonly isCached: boolean;
  readonly format: string;
  readonly partitionColumns: readonly string[];
  /** 1 if it has none. */
  readonly buckets: number;
  /** How many filters it runs on rows. */
  readonly filters: number;
  /** The stored columns that those compare with constants, equalities first. */
  readonly filterColumns: readonly string[];
  /** Absent if the table is not partitioned. */
  readonly partitions?: Portion;
  readonly files: Portion;
  readonly rowGroups: Portion;
  readonly bytes: Portion;
  /** Rows that it looked at, before its filters. */
  readonly inputRows: number;
  readonly inputBytes: number;
  /** Filters that came from the other side of a join. */
  readonly runtimeFilters: number;
}

export interface JoinFacts {
  readonly strategy: 'broadcastHash' | 'shuffledHash' | 'sortMerge' | 'broadcastNestedLoop' | 'cartesian';
  readonly type: string;
  readonly keys: readonly (readonly [left: string, right: string])[];
  /** For the left and the right input, whether this type of join could broadcast it. */
  readonly broadcastable: readonly [boolean, boolean];
  readonly isHinted: boolean;
}

/** One operator. A shuffle is one node, which belongs to the stage that writes it. */
export interface PlanNode {
  /** Unique in the query, and the node's place in `QueryDetail.plan`. */
  readonly id: number;
  /** Its inputs. A reused exchange has none. */
  readonly children: readonly number[];
  /** The planner's word: `scan`, `join`, `aggregate`, `exchange`, ... */
  readonly kind: string;
  /** Spark's word: `BroadcastHashJoin`, `Exchange`, ... */
  readonly name: string;
  /** Its line of EXPLAIN, which starts with the name. */
  readonly description: string;
  /** The id of its stage. Absent if it has not started, or ran in the driver. */
  readonly stage?: number;
  /** For a reused exchange, the node that did the work. */
  readonly reuses?: number;
  readonly estimatedRows: number;
  /** This and the next three are absent until a task that ran it has succeeded. */
  readonly rows?: number;
  /** Without its inputs' time, summed over tasks. */
  readonly ownMs?: number;
  /** Read by a scan, or written by an exchange. */
  readonly bytes?: number;
  readonly spilledBytes?: number;
  /** What adaptive execution changed, in words. */
  readonly adaptive: readonly string[];
  /** What pruning skipped, in words. */
  readonly pruning: readonly string[];
  readonly scan?: ScanFacts;
  readonly join?: JoinFacts;
}

export type StageState = 'running' | 'finished' | 'failed' | 'cancelled';

export interface FiveNumbers {
  readonly min: number;
  readonly p25: number;
  readonly median: number;
  readonly p75: number;
  readonly max: number;
}

export type Measure = 'durationMs' | keyof Volumes;

export interface StageSummary extends Volumes {
  /** Unique across queries and restarts. */
  readonly id: number;
  readonly queryId: number;
  /** Its place among its query's stages, from 1. */
  readonly number: number;
  /** What it ends in, such as `Exchange hashpartitioning(id, 200)` or `Result`. */
  readonly name: string;
  /** The stages that it reads. */
  readonly parents: readonly number[];
  readonly state: StageState;
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly tasks: TaskCounts;
  readonly taskMs: number;
  /** Over the attempts that succeeded; absent while there is none. The ends are always exact. */
  readonly distributions?: Readonly<Record<Measure, FiveNumbers>>;
  /** It had more attempts than are kept: the quartiles and `attempts` come from a sample. */
  readonly isSampled: boolean;
  /** The attempt that succeeded after the longest time. */
  readonly slowest?: TaskAttempt;
  /** The first failure, if an attempt failed. */
  readonly error?: RecordedError;
}

/** `lost`: its executor died, or its input had gone. `cancelled`: its query ended, or another attempt won. */
export type AttemptState = 'running' | 'succeeded' | 'failed' | 'lost' | 'cancelled';

export interface TaskAttempt extends Volumes {
  /** Its place among the stage's attempts, in the order that they started, from 0. */
  readonly id: number;
  /** Which task of the stage. */
  readonly index: number;
  /** From 0. */
  readonly attempt: number;
  readonly isSpeculative: boolean;
  readonly executor: string;
  /** Unique among all executors. */
  readonly slot: string;
  readonly state: AttemptState;
  readonly startedAt: number;
  readonly endedAt?: number;
  /** Time in its slot. The last stage's tasks also wait for the client, which does not count. */
  readonly durationMs: number;
  readonly error?: RecordedError;
}

export interface StageDetail extends StageSummary {
  /** Ordered by id. Empty once newer stages have taken their room. */
  readonly attempts: readonly TaskAttempt[];
}

export type FindingKind =
  | 'skew'
  | 'straggler'
  | 'spill'
  | 'small-files'
  | 'exploding-join'
  | 'missed-broadcast'
  | 'unpruned-scan'
  | 'bad-estimate';

export interface Finding {
  readonly kind: FindingKind;
  readonly title: string;
  /** The numbers, in a sentence. */
  readonly evidence: string;
  readonly remedy: string;
  /** A statement that carries out the remedy. */
  readonly sql?: string;
  /** The id of a plan node. */
  readonly node?: number;
  /** The id of a stage. */
  readonly stage?: number;
}

export interface QueryDetail extends QuerySummary {
  /** Parents come before their children. Empty for a statement that runs no plan. */
  readonly plan: readonly PlanNode[];
  /** The top node of each plan that the statement ran, in order. */
  readonly roots: readonly number[];
  /** EXPLAIN's text, from before adaptive execution. Empty if no stage has started, since `plan` is then the same. */
  readonly initialPlan: string;
  readonly planningMs: number;
  readonly stages: readonly StageSummary[];
  readonly findings: readonly Finding[];
  /** Those that differed from their defaults, as SHOW gives them, with secrets hidden. */
  readonly settings: Readonly<Record<string, string>>;
  /** What the planner and the pool allowed it, in the settings' base units. Absent if it never went to the pool. */
  readonly limits?: QueryLimits;
}

export interface QueryLimits {
  readonly slots: number;
  readonly slotBytes: number;
  readonly shufflePartitions: number;
  readonly broadcastThreshold: number;
  /** The most that the pool can broadcast, whatever the threshold. */
  readonly broadcastLimit: number;
}

export interface Progress {
  readonly state: QueryState;
  readonly elapsedMs: number;
  readonly rows: number;
  /** Stages that have started; later ones are not known yet. */
  readonly stages: { readonly total: number; readonly finished: number };
  readonly tasks: TaskCounts;
  readonly inputBytes: number;
  /** A guess from 0 to 1, which never goes back. */
  readonly fraction: number;
}

/** Results come newest first. */
export interface QueryFilter {
  readonly state?: QueryState;
  readonly user?: string;
  readonly sessionId?: number;
  /** Text that the SQL contains, in any case. */
  readonly search?: string;
  /** Only those that ran at least one stage. */
  readonly hasStages?: boolean;
  /** Only ids below this. */
  readonly before?: number;
  /** 100 unless given. */
  readonly limit?: number;
}
