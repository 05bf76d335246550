import { useState } from 'preact/hooks';
import { quoteIdentifier } from '../../../../catalog/functions/text/quoting.js';
import type { CatalogTable } from '../api/shapes.js';
import { IconButton } from '../components/icon-button.js';
import { Icon } from '../components/icon.js';
import { TEMPORARY_SCHEMA } from '../sql/completion.js';

export interface TableActions {
  onInsert(text: string): void;
  onPreview(sql: string): void;
}

export function TableBranch({
  schema,
  table,
  onInsert,
  onPreview,
}: TableActions & { schema: string; table: CatalogTable }) {
  const [isOpen, setOpen] = useState(false);
  const sqlName = (schema === TEMPORARY_SCHEMA ? [table.name] : [schema, table.name]).map(quoteIdentifier).join('.');
  return (
    <div>
      <div class="tree-row">
        <button aria-expanded={isOpen} title={`${table.name} (${table.kind})`} onClick={() => setOpen(!isOpen)}>
          <Icon name={/view/.test(table.kind) ? 'view' : 'table'} />
          <span class="ellipsis">{table.name}</span>
        </button>
        <IconButton icon="plus" label={`Insert ${sqlName}`} onClick={() => onInsert(sqlName)} />
        <IconButton
          icon="play"
          label={`Preview ${sqlName}`}
          onClick={() => onPreview(`SELECT * FROM ${sqlName} LIMIT 100`)}
        />
      </div>
      {isOpen && (
        <div class="tree-children">
          {table.columns?.map(({ name, type, comment }) => (
            <div key={name} class="tree-row">
              <button
                title={[`${name} ${type}`, comment].filter(Boolean).join('\n')}
                onClick={() => onInsert(quoteIdentifier(name))}
              >
                <span class="ellipsis">{name}</span>
                <span class="tree-note ellipsis">{type}</span>
              </button>
            </div>
          ))}
        </div>
      )}
    </div>
  );
}
