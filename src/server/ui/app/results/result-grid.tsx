import { useMemo, useRef, useState } from 'preact/hooks';
import { CopyButton, copyText } from '../components/copy-button.js';
import { Empty } from '../components/empty.js';
import { ErrorAlert } from '../components/error-alert.js';
import { clamp, classes, formatCount, px } from '../format.js';
import { useSize } from '../hooks/use-size.js';
import { columnWidths, movedCell, type Cell } from './grid-geometry.js';
import { isNumeric, type Result } from './rows.js';
import { useRowPages } from './use-row-pages.js';

const ROW_HEIGHT = 26;
const HEAD_HEIGHT = 42;
const SPARE_ROWS = 8;
/** No cell is wide enough for more. The whole value shows below the grid when its cell is chosen. */
const CELL_CHARACTERS = 400;

/** Only the rows in view are in the document. */
export function ResultGrid({ result }: { result: Result }) {
  const { columns, rowCount } = result;
  const scroller = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(scroller);
  const [top, setTop] = useState(0);
  const [chosen, setChosen] = useState<Cell>();
  const rowsInView = Math.max(Math.floor((height - HEAD_HEIGHT) / ROW_HEIGHT), 1);
  const first = clamp(Math.floor(top / ROW_HEIGHT) - SPARE_ROWS, 0, rowCount);
  const end = Math.min(first + rowsInView + 2 * SPARE_ROWS, rowCount);
  const { firstPage, error, rowAt } = useRowPages(result, first, end - 1);
  const widths = useMemo(() => columnWidths(result, firstPage ?? []), [firstPage]);
  const numeric = useMemo(() => columns.map(isNumeric), []);
  const template = { gridTemplateColumns: `${widths.map(px).join(' ')} 1fr` };
  const chosenValue = chosen && rowAt(chosen.row)?.[chosen.column];

  function reveal({ row, column }: Cell) {
    const { scrollTop = 0, scrollLeft = 0 } = scroller.current ?? {};
    const left = widths.slice(1, column + 1).reduce((sum, each) => sum + each, 0);
    scroller.current?.scrollTo(
      clamp(scrollLeft, left + widths[0] + widths[column + 1] - width, left),
      clamp(scrollTop, (row + 1 - rowsInView) * ROW_HEIGHT, row * ROW_HEIGHT),
    );
  }

  function onKeyDown(event: KeyboardEvent) {
    const isCopy = (event.ctrlKey || event.metaKey) && event.key === 'c' && getSelection()?.isCollapsed !== false;
    if (isCopy && typeof chosenValue === 'string') void copyText(chosenValue);
    if (event.key === 'Escape') setChosen(undefined);
    const next = movedCell(chosen, event, result, rowsInView);
    if (!next) return;
    event.preventDefault();
    setChosen(next);
    reveal(next);
  }

  function cell(row: number, column: number) {
    const value = rowAt(row)?.[column];
    const isChosen = chosen?.row === row && chosen.column === column;
    return (
      <div
        role="gridcell"
        id={isChosen ? 'chosen-cell' : undefined}
        aria-selected={isChosen}
        class={classes(numeric[column] && 'number', value === null && 'null')}
        onClick={() => setChosen({ row, column })}
      >
        {value === null ? 'NULL' : value?.slice(0, CELL_CHARACTERS).replace(/\r?\n/g, '↵')}
      </div>
    );
  }

  return (
    <>
      {error && <ErrorAlert error={error.data} />}
      <div
        ref={scroller}
        class="grid"
        role="grid"
        aria-label="Result"
        aria-rowcount={rowCount + 1}
        aria-activedescendant={chosen && 'chosen-cell'}
        tabIndex={0}
        onScroll={({ currentTarget }) => setTop(currentTarget.scrollTop)}
        onKeyDown={onKeyDown}
      >
        <div role="row" aria-rowindex={1} class="grid-head" style={{ ...template, height: px(HEAD_HEIGHT) }}>
          <div class="row-number" />
          {columns.map(({ name, type }, index) => (
            <div key={index} role="columnheader" class={classes(numeric[index] && 'number')} title={`${name} ${type}`}>
              <strong>{name}</strong>
              <small>{type}</small>
            </div>
          ))}
        </div>
        {rowCount === 0 && <Empty title="No rows" />}
        <div class="grid-body" style={{ height: px(rowCount * ROW_HEIGHT), paddingTop: px(first * ROW_HEIGHT) }}>
          {Array.from({ length: end - first }, (_, index) => first + index).map((row) => (
            <div key={row} role="row" aria-rowindex={row + 2} style={{ ...template, height: px(ROW_HEIGHT) }}>
              <div role="rowheader" class="row-number">
                {formatCount(row + 1)}
              </div>
              {columns.map((_, column) => cell(row, column))}
            </div>
          ))}
        </div>
      </div>
      {chosen && typeof chosenValue === 'string' && (
        <div class="cell-value">
          <span class="muted ellipsis">{columns[chosen.column].name}</span>
          <pre>{chosenValue}</pre>
          <CopyButton text={chosenValue} label="Copy the value" />
        </div>
      )}
    </>
  );
}
