import type { ComponentChildren } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { formatCount } from '../format.js';
import { IconButton } from './icon-button.js';

export interface TableColumn<Row> {
  readonly title: string;
  readonly cell: (row: Row) => ComponentChildren;
  /** Makes the column sortable. */
  readonly order?: (row: Row) => number | string;
  /** `number` aligns right, `fill` takes the spare width on one line, `wrap` breaks lines, and `minor` goes in a narrow window. */
  readonly look?: string;
}

export function numberColumn<Row>(
  title: string,
  value: (row: Row) => number,
  format: (value: number) => string,
  look = '',
): TableColumn<Row> {
  return { title, cell: (row) => format(value(row)), order: value, look: `number ${look}` };
}

export function textColumn<Row>(title: string, value: (row: Row) => string, look?: string): TableColumn<Row> {
  return { title, cell: value, order: value, look };
}

interface Props<Row> {
  columns: readonly TableColumn<Row>[];
  rows: readonly Row[];
  rowKey(row: Row): string | number;
  pageSize?: number;
}

interface Sorting {
  readonly title: string;
  readonly isDescending: boolean;
}

function sorted<Row>(rows: readonly Row[], order: TableColumn<Row>['order'], isDescending = false): readonly Row[] {
  if (!order) return rows;
  const ascending = (a: Row, b: Row) => Number(order(a) > order(b)) - Number(order(a) < order(b));
  return rows.toSorted(isDescending ? (a, b) => ascending(b, a) : ascending);
}

export function DataTable<Row>({ columns, rows, rowKey, pageSize = 100 }: Props<Row>) {
  const [sorting, setSorting] = useState<Sorting>();
  const [wantedPage, setPage] = useState(0);
  const ordered = useMemo(
    () => sorted(rows, columns.find(({ title }) => title === sorting?.title)?.order, sorting?.isDescending),
    [rows, sorting],
  );
  const lastPage = Math.max(Math.ceil(rows.length / pageSize) - 1, 0);
  const page = Math.min(wantedPage, lastPage);
  const shown = ordered.slice(page * pageSize, (page + 1) * pageSize);

  function sortBy({ title, look }: TableColumn<Row>) {
    // Of numbers, the largest are what one looks for.
    setSorting({ title, isDescending: sorting?.title === title ? !sorting.isDescending : /number/.test(look ?? '') });
    setPage(0);
  }

  const direction = sorting?.isDescending ? 'descending' : 'ascending';
  return (
    <>
      <div class="table-scroll">
        <table class="table">
          <thead>
            <tr>
              {columns.map((column) => (
                <th
                  key={column.title}
                  class={column.look}
                  aria-sort={column.title === sorting?.title ? direction : undefined}
                >
                  {column.order ? <button onClick={() => sortBy(column)}>{column.title}</button> : column.title}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((row) => (
              <tr key={rowKey(row)}>
                {columns.map(({ title, look, cell }) => (
                  <td key={title} class={look}>
                    {cell(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {lastPage > 0 && (
        <div class="bar foot">
          <span class="muted">
            {formatCount(page * pageSize + 1)}–{formatCount(page * pageSize + shown.length)} of{' '}
            {formatCount(rows.length)}
          </span>
          <IconButton icon="left" label="Previous page" isDisabled={page === 0} onClick={() => setPage(page - 1)} />
          <IconButton icon="right" label="Next page" isDisabled={page === lastPage} onClick={() => setPage(page + 1)} />
        </div>
      )}
    </>
  );
}
