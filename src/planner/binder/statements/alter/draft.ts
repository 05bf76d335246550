import type { RelationPatch } from '../../../../catalog/changes/definition-changes.js';
import { type CatalogColumn, type CatalogRelation, withoutAbsent } from '../../../../catalog/state.js';
import type { ColumnDefinition, TableLayout } from '../../../../catalog/tables/table.js';
import { type Expr, ref } from '../../../logical/expr.js';
import type { LogicalPlan } from '../../../logical/plan.js';
import { outputOf } from '../../../logical/tree.js';
import type { Binding } from '../../binding.js';
import { projectOutputs } from '../../queries/query.js';
import { qualifiedNameOf, scanOf } from '../../queries/relations.js';
import { findColumn, missingColumnText } from './targets.js';

export interface DropOfColumn {
  readonly column: CatalogColumn;
  readonly cascade: boolean;
}

/** Clients see an id as `attnum`, a smallint. */
const MAX_COLUMN_ID = 32767;

const storedName = ({ name, storedAs }: Pick<ColumnDefinition, 'name' | 'storedAs'>): string => storedAs ?? name;

/** A relation as the actions of one ALTER have left it so far. */
export class Draft {
  columns: readonly CatalogColumn[];
  /** All that is not a matter of columns. */
  fields: RelationPatch = {};
  owner?: string;
  options?: Readonly<Record<string, string | undefined>>;
  needsRewrite = false;
  readonly drops: DropOfColumn[] = [];
  /** By column id: what the existing rows hold in a column that is new, or has a new type. */
  readonly values = new Map<number, Expr>();
  private scan?: LogicalPlan;

  constructor(
    readonly relation: CatalogRelation,
    readonly binding: Binding,
  ) {
    this.columns = relation.columns;
  }

  column(name: string): CatalogColumn {
    const column = findColumn(this.columns, name, this.binding);
    if (!column) throw this.binding.error('42703', missingColumnText(name, this.relation));
    return column;
  }

  update({ id }: CatalogColumn, fields: Partial<ColumnDefinition>): void {
    this.columns = this.columns.map((column) => (column.id === id ? withoutAbsent({ ...column, ...fields }) : column));
  }

  /** Files may be matched without regard to case, so a name counts as taken in every spelling. */
  isInFiles(name: string): boolean {
    const taken = [...this.relation.columns.map(storedName), ...this.columns.map(storedName)];
    return [...taken, ...this.formerColumns.map(({ storedAs }) => storedAs)].some(
      (each) => each.toLowerCase() === name.toLowerCase(),
    );
  }

  add(definition: ColumnDefinition, value: Expr): void {
    const ids = [...this.relation.columns, ...this.columns, ...this.formerColumns].map(({ id }) => id);
    const id = ids.reduce((a, b) => Math.max(a, b), 0) + 1;
    if (id > MAX_COLUMN_ID) throw this.binding.error('54011', `a table can have had at most ${MAX_COLUMN_ID} columns`);
    let storedAs = definition.name;
    while (this.isInFiles(storedAs)) storedAs += `_${id}`;
    this.columns = [...this.columns, { id, ...definition, ...(storedAs !== definition.name && { storedAs }) }];
    this.values.set(id, value);
  }

  /** The clause of the table's layout that names the column. */
  layoutClauseOf({ id }: CatalogColumn): string | undefined {
    if (this.relation.kind === 'view') return undefined;
    const { partitionBy, bucketing } = this.relation.layout;
    const place = this.relation.columns.findIndex((column) => column.id === id);
    if (partitionBy.includes(place)) return 'partition key';
    return bucketing && [...bucketing.columns, ...bucketing.sortBy].includes(place) ? 'bucket key' : undefined;
  }

  /** The table as it was. */
  oldRows(): LogicalPlan {
    if (this.scan) return this.scan;
    const found = this.binding.catalog.findRelation(qualifiedNameOf(this.relation));
    if (found?.kind !== 'table') throw this.binding.error('42809', `"${this.relation.name}" is not a table`);
    return (this.scan = scanOf(found.table));
  }

  /** The existing rows, in these of the new columns. */
  newRows(columns: readonly CatalogColumn[]): LogicalPlan {
    const input = this.oldRows();
    const old = new Map(this.relation.columns.map(({ id }, place) => [id, ref(outputOf(input)[place])]));
    const outputs = columns.map(({ id, name }) => ({ name, expr: this.values.get(id) ?? (old.get(id) as Expr) }));
    return projectOutputs(input, outputs);
  }

  /** The columns in which the existing rows may hold a NULL that is no longer allowed. */
  get unproven(): CatalogColumn[] {
    const { columns: before } = this.relation;
    return this.columns.filter(({ id, notNull, fill }) => {
      const old = before.find((column) => column.id === id);
      return notNull && (old ? !old.notNull : fill === undefined);
    });
  }

  /** Only what changed, since a concurrent change to any field of a patch is a conflict. */
  get patch(): RelationPatch {
    const { relation, columns, drops, fields } = this;
    if (columns === relation.columns) return fields;
    if (relation.kind === 'view' || drops.length === 0) return { ...fields, columns };
    const gone = drops.map(({ column }) => ({ id: column.id, storedAs: storedName(column) }));
    return {
      ...fields,
      columns,
      layout: this.moved(relation.layout),
      droppedColumns: [...this.formerColumns, ...gone],
    };
  }

  private get formerColumns() {
    return (this.relation.kind !== 'view' && this.relation.droppedColumns) || [];
  }

  private moved({ partitionBy, bucketing }: TableLayout): TableLayout {
    const places = (old: readonly number[]): number[] =>
      old.map((place) => this.columns.findIndex(({ id }) => id === this.relation.columns[place].id));
    return {
      partitionBy: places(partitionBy),
      ...(bucketing && {
        bucketing: { ...bucketing, columns: places(bucketing.columns), sortBy: places(bucketing.sortBy) },
      }),
    };
  }
}
