import { useState } from 'preact/hooks';
import type { CatalogSchema } from '../api/shapes.js';
import { Icon } from '../components/icon.js';
import { TEMPORARY_SCHEMA } from '../sql/completion.js';
import { type TableActions, TableBranch } from './table-branch.js';

const TABLES_AT_A_TIME = 200;

export function SchemaBranch({ schema: { name, tables }, ...actions }: TableActions & { schema: CatalogSchema }) {
  const [isOpen, setOpen] = useState(true);
  const [limit, setLimit] = useState(TABLES_AT_A_TIME);
  return (
    <div>
      <div class="tree-row">
        <button aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <Icon name="right" />
          <strong class="ellipsis">{name === TEMPORARY_SCHEMA ? 'Temporary' : name}</strong>
          <span class="tree-note">{tables.length}</span>
        </button>
      </div>
      {isOpen && (
        <div class="tree-children">
          {tables.slice(0, limit).map((table) => (
            <TableBranch key={table.name} schema={name} table={table} {...actions} />
          ))}
          {tables.length > limit && (
            <button class="link" onClick={() => setLimit(limit + TABLES_AT_A_TIME)}>
              Show more
            </button>
          )}
        </div>
      )}
    </div>
  );
}
