import { SqlError } from '../../../catalog/errors.js';

/** A claim on slots: a pool's, or a query's within its pool. */
export interface Share {
  running: number;
  /** When it last got a slot, as a count of launches. */
  lastServed: number;
}

export interface Pool extends Share {
  readonly name: string;
  readonly weight: number;
  readonly minShare: number;
  queries: number;
}

type PoolConfig = Pick<Pool, 'weight' | 'minShare'>;

const UNCONFIGURED: PoolConfig = { weight: 1, minShare: 0 };

function parsePools(text: string): Map<string, PoolConfig> {
  const pools = new Map<string, PoolConfig>();
  for (const entry of text.split(',').filter((part) => part.trim())) {
    const invalid = (why: string) =>
      new SqlError('22023', `invalid pool "${entry.trim()}" in spark.scheduler.pools: ${why}`);
    const [name, weight = '1', minShare = '0', ...extra] = entry.split(':').map((field) => field.trim());
    if (!name || extra.length > 0) throw invalid('expected name:weight:minShare');
    if (!/^\d+(\.\d+)?$/.test(weight) || Number(weight) === 0) throw invalid('the weight must be a number above 0');
    if (!/^\d+$/.test(minShare)) throw invalid('minShare must be a whole number of slots');
    if (pools.has(name)) throw invalid('the name is given twice');
    pools.set(name, { weight: Number(weight), minShare: Number(minShare) });
  }
  return pools;
}

/** The pools that have queries. A session may name any pool, so one is dropped with its last query. */
export class Pools {
  private readonly configs: Map<string, PoolConfig>;
  private readonly active = new Map<string, Pool>();

  constructor(setting: string) {
    this.configs = parsePools(setting);
  }

  join(name: string): Pool {
    const config = this.configs.get(name) ?? UNCONFIGURED;
    const pool = this.active.get(name) ?? { name, ...config, running: 0, lastServed: 0, queries: 0 };
    this.active.set(name, pool);
    pool.queries++;
    return pool;
  }

  leave(pool: Pool): void {
    if (--pool.queries === 0) this.active.delete(pool.name);
  }
}

/** Spark's order, but ties go to the least recently served and not by name, which starves a pool when slots are few. */
function comparePools(a: Pool, b: Pool): number {
  const isNeedy = (pool: Pool) => pool.running < pool.minShare;
  const load = (pool: Pool) => pool.running / (isNeedy(pool) ? pool.minShare : pool.weight);
  return Number(isNeedy(b)) - Number(isNeedy(a)) || load(a) - load(b) || a.lastServed - b.lastServed;
}

/** Negative if query `a` should get the next slot before `b`. */
export function compareFairly(a: Share & { pool: Pool }, b: Share & { pool: Pool }): number {
  return comparePools(a.pool, b.pool) || a.running - b.running || a.lastServed - b.lastServed;
}
