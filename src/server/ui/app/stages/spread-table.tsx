import type { FiveNumbers, Measure } from '../../../../catalog/history/records.js';
import { DataTable, type TableColumn } from '../components/data-table.js';
import { Section } from '../components/section.js';
import { formatBytes, formatCount, formatSpan } from '../format.js';

interface Spread {
  readonly label: string;
  readonly numbers: FiveNumbers;
  format(value: number): string;
}

const MEASURES: readonly (readonly [Measure, string, Spread['format']])[] = [
  ['durationMs', 'Duration', formatSpan],
  ['inputBytes', 'Input', formatBytes],
  ['inputRows', 'Input rows', formatCount],
  ['shuffleReadBytes', 'Shuffle read', formatBytes],
  ['shuffleReadRows', 'Shuffle read rows', formatCount],
  ['shuffleWriteBytes', 'Shuffle write', formatBytes],
  ['shuffleWriteRows', 'Shuffle write rows', formatCount],
  ['spilledBytes', 'Spill', formatBytes],
];

const POINTS = [
  ['min', 'Minimum'],
  ['p25', '25%'],
  ['median', 'Median'],
  ['p75', '75%'],
  ['max', 'Maximum'],
] as const;

function boxPlot({ numbers: { min, p25, median, p75, max } }: Spread) {
  const at = (value: number) => `${(value / (max || 1)) * 100}%`;
  return (
    <svg class="box-plot" aria-hidden="true">
      <line class="track" x1="0" x2="100%" y1="7" y2="7" />
      <line x1={at(min)} x2={at(max)} y1="7" y2="7" />
      <line x1={at(max)} x2={at(max)} y1="3" y2="11" />
      <rect x={at(p25)} width={at(p75 - p25)} y="2" height="10" />
      <line class="median" x1={at(median)} x2={at(median)} y1="0" y2="14" />
    </svg>
  );
}

const COLUMNS: readonly TableColumn<Spread>[] = [
  { title: 'Measure', cell: ({ label }) => label },
  ...POINTS.map(([point, title]) => ({
    title,
    cell: ({ numbers, format }: Spread) => format(numbers[point]),
    look: 'number roomy',
  })),
  { title: 'From zero to the maximum', cell: boxPlot, look: 'fill minor' },
];

export function SpreadTable({ distributions }: { distributions: Readonly<Record<Measure, FiveNumbers>> }) {
  const present = MEASURES.filter(([measure]) => measure === 'durationMs' || distributions[measure].max > 0);
  const rows = present.map(([measure, label, format]) => ({ label, format, numbers: distributions[measure] }));
  return (
    <Section title="Spread" note="Over the tasks that succeeded">
      <DataTable columns={COLUMNS} rows={rows} rowKey={({ label }) => label} />
    </Section>
  );
}
