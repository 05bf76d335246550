import { fillOf } from '../../../catalog/tables/file-columns.js';
import type { Value } from '../../../catalog/types/value.js';
import type { Scan, ScanField } from '../../../planner/physical/plan.js';
import type { FileSplit, SplitRowGroup } from '../../executor/task-spec.js';
import type { FileReader, Piece, ScanFormat, WantedColumn } from '../../formats/format.js';
import { PLAIN_PARQUET, scanFormat } from '../../formats/index.js';
import { valuePieces } from '../../formats/value-pieces.js';
import type { OperatorContext } from '../context.js';
import { CachedFile } from './cached-file.js';

/** Reads the columns that a scan needs of one file, through the table's format, or from its cache. */
export class SplitReader {
  private readonly format: ScanFormat;
  private readonly wanted: readonly WantedColumn[];
  /** What the format is asked for. */
  private readonly decoded: readonly WantedColumn[];
  private reader: FileReader | undefined;
  private cached: CachedFile | undefined;
  private rowGroupName = '';

  constructor(
    private readonly context: OperatorContext,
    private readonly plan: Scan,
    fields: readonly ScanField[],
    private readonly file: FileSplit['file'],
  ) {
    const { fileColumns, cache, format = PLAIN_PARQUET } = plan;
    this.format = scanFormat(format.name);
    this.wanted = fields.map(({ id, nullable, stored: place = 0 }) => ({ ...fileColumns[place], id, nullable, place }));
    // Which rows such a format gives, and in what pieces, may depend on the columns, so a cache takes all at once.
    this.decoded =
      cache && !this.format.isColumnar
        ? fileColumns.map(({ name, type, notNull }, place) => ({ id: -1, name, type, nullable: !notNull, place }))
        : this.wanted;
    context.arena.onRelease(() => this.close());
  }

  /** Whether the format can tell that none of its rows passes the filters. A cache takes them all. */
  rulesOut({ index }: SplitRowGroup): boolean {
    if (this.file.held || this.plan.cache) return false;
    return (this.reader ??= this.open()).rulesOut?.(index) ?? false;
  }

  /** The pieces last no longer than `held`. */
  pieces(held: OperatorContext, rowGroup: SplitRowGroup): Iterable<Piece> {
    const { cache } = this.plan;
    const { file, wanted } = this;
    if (file.held) {
      const { held: values } = file;
      const valuesOf = (column: WantedColumn) =>
        Object.hasOwn(values, column.name) ? values[column.name] : Array<Value>(rowGroup.rows).fill(fillOf(column));
      return [valuePieces(held, { columns: wanted, file })(wanted.map(valuesOf), rowGroup.rows)];
    }
    if (!cache || this.decoded.length === 0) return this.decode(rowGroup);
    this.cached ??= new CachedFile(
      this.context,
      cache,
      file,
      wanted,
      this.format.isColumnar ? undefined : this.decoded,
    );
    return this.cached.pieces(held, rowGroup.index, () => this.decode(rowGroup));
  }

  close(): void {
    const { reader } = this;
    this.reader = undefined;
    reader?.close();
  }

  private decode({ index, detail }: SplitRowGroup): Iterable<Piece> {
    this.rowGroupName = `${index} ${this.file.path}`;
    this.context.metrics.malformed?.delete(this.rowGroupName);
    return (this.reader ??= this.open()).pieces(index, detail);
  }

  private open(): FileReader {
    const { context, plan, file } = this;
    return this.format.open(context, {
      file,
      options: (plan.format ?? PLAIN_PARQUET).options,
      tableColumns: plan.fileColumns,
      columns: this.decoded,
      filters: plan.cache ? [] : plan.filters,
      readsEveryRowGroup: !context.task.settings['spark.sql.parquet.filterPushdown'],
      environment: context.environment,
      checkCancelled: () => context.task.checkCancelled(),
      countMalformed: (rows) => {
        const counts = (context.metrics.malformed ??= new Map<string, number>());
        counts.set(this.rowGroupName, rows + (counts.get(this.rowGroupName) ?? 0));
      },
    });
  }
}
