import { useState } from 'preact/hooks';
import type { Catalog, CatalogSchema, CatalogTable } from '../api/shapes.js';
import { Empty } from '../components/empty.js';
import { IconButton } from '../components/icon-button.js';
import { Loaded } from '../components/loaded.js';
import { SearchBox } from '../components/search-box.js';
import type { Resource } from '../hooks/use-resource.js';
import { SchemaBranch } from './schema-branch.js';
import type { TableActions } from './table-branch.js';

function matching({ schemas }: Catalog, filter: string): readonly CatalogSchema[] {
  if (!filter) return schemas;
  const has = ({ name }: { name: string }) => name.toLowerCase().includes(filter.toLowerCase());
  const isWanted = (table: CatalogTable) => has(table) || table.columns?.some(has);
  return schemas
    .map((schema) => (has(schema) ? schema : { ...schema, tables: schema.tables.filter(isWanted) }))
    .filter(({ tables }) => tables.length > 0);
}

export function CatalogBrowser({ catalog, ...actions }: TableActions & { catalog: Resource<Catalog> }) {
  const [filter, setFilter] = useState('');
  return (
    <aside class="catalog" aria-label="Catalog">
      <div class="bar">
        <SearchBox label="Find by name" value={filter} onChange={setFilter} />
        <IconButton icon="refresh" label="Refresh the catalog" onClick={catalog.reload} />
      </div>
      <div class="tree">
        <Loaded resource={catalog}>
          {(data) => {
            const schemas = matching(data, filter);
            if (schemas.length === 0) return <Empty title="No tables found" />;
            return schemas.map((schema) => <SchemaBranch key={schema.name} schema={schema} {...actions} />);
          }}
        </Loaded>
      </div>
    </aside>
  );
}
