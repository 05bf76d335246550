import type { CachedTable, StorageStatus } from '../../../http/monitoring/shapes.js';
import { DataTable, numberColumn, textColumn } from '../components/data-table.js';
import { Empty } from '../components/empty.js';
import { Loaded } from '../components/loaded.js';
import { Page } from '../components/page.js';
import { Section } from '../components/section.js';
import { bytesOrNothing, formatBytes } from '../format.js';
import { useResource } from '../hooks/use-resource.js';

const COLUMNS = [
  textColumn<CachedTable>('Table', ({ schema, name }) => `${schema}.${name}`, 'fill wrap'),
  textColumn<CachedTable>('Level', ({ level }) => level),
  numberColumn<CachedTable>('In memory', ({ memoryBytes }) => memoryBytes, bytesOrNothing, 'roomy'),
  numberColumn<CachedTable>('On disk', ({ diskBytes }) => diskBytes, bytesOrNothing, 'roomy'),
];

const total = (cached: readonly CachedTable[], field: 'memoryBytes' | 'diskBytes'): string =>
  formatBytes(cached.reduce((sum, table) => sum + table[field], 0));

export function StoragePage() {
  const storage = useResource<StorageStatus>('v1/status/storage', () => 2000);
  return (
    <Page title="Storage">
      <Loaded resource={storage}>
        {({ cached }) => (
          <Section
            title="Cached tables"
            note={
              cached.length > 0 && `${total(cached, 'memoryBytes')} in memory, ${total(cached, 'diskBytes')} on disk`
            }
          >
            {cached.length > 0 ? (
              <DataTable
                columns={COLUMNS}
                rows={cached}
                rowKey={({ schema, name }) => JSON.stringify([schema, name])}
              />
            ) : (
              <Empty title="Nothing is cached">
                <code>CACHE TABLE name</code> keeps a table in the executors’ memory.
              </Empty>
            )}
          </Section>
        )}
      </Loaded>
    </Page>
  );
}
