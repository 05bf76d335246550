import { useEffect, useState } from 'preact/hooks';
import { Empty } from '../components/empty.js';
import { ErrorAlert } from '../components/error-alert.js';
import { Segments } from '../components/segments.js';
import { counted } from '../format.js';
import { useAction } from '../hooks/use-action.js';
import { type ChartKind, ChartPlot } from './chart-plot.js';
import { fetchRows, isNumeric, type Result, type Row } from './rows.js';

const MOST_ROWS = 1000;
const KINDS = [
  ['bars', 'Bars'],
  ['line', 'Line'],
] as const;

export function QuickChart({ result }: { result: Result }) {
  const { columns, rowCount } = result;
  const everyColumn = columns.map((_, index) => index);
  const numbers = everyColumn.filter((index) => isNumeric(columns[index]));
  const [x, setX] = useState(everyColumn.find((index) => !numbers.includes(index)) ?? 0);
  const [y, setY] = useState(numbers.find((index) => index !== x) ?? numbers.at(0));
  const [kind, setKind] = useState<ChartKind>(/^(date|timestamp)/.test(columns[x].type) ? 'line' : 'bars');
  const [rows, setRows] = useState<Row[]>();
  const loading = useAction();
  useEffect(() => loading.start(() => fetchRows(result, 0, MOST_ROWS).then(setRows)), []);

  if (y === undefined || rowCount === 0)
    return <Empty title="Nothing to chart">A chart needs rows with a column of numbers.</Empty>;

  const picker = (label: string, choices: number[], value: number, choose: (index: number) => void) => (
    <label>
      <span class="muted">{label}</span>
      <select value={value} onChange={(event) => choose(Number(event.currentTarget.value))}>
        {choices.map((index) => (
          <option key={index} value={index}>
            {columns[index].name}
          </option>
        ))}
      </select>
    </label>
  );
  return (
    <div class="chart">
      <div class="bar">
        <Segments label="Kind of chart" choices={KINDS} value={kind} onChange={setKind} />
        {picker('Show', numbers, y, setY)}
        {picker('by', everyColumn, x, setX)}
        {rowCount > MOST_ROWS && <span class="muted">The first {counted(MOST_ROWS, 'row')}</span>}
      </div>
      {loading.error && <ErrorAlert error={loading.error.data} />}
      {rows && (
        <ChartPlot
          kind={kind}
          title={`${columns[y].name} by ${columns[x].name}`}
          points={rows.map((row) => ({ label: row[x] ?? 'NULL', text: row[y] ?? 'NULL' }))}
        />
      )}
    </div>
  );
}
