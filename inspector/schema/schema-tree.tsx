import { useState, type ReactElement } from 'react';
import type { TableSchema } from '../../hooks/index.js';
import { formatCount } from '../ui/format.js';
import { Icon } from '../ui/icon.js';
import { TableDetails } from './table-details.js';
import { useRowCount } from './use-row-count.js';

interface SchemaTreeProps {
  schema: TableSchema[] | undefined;
  onBrowse(table: string): void;
}

export function SchemaTree({ schema, onBrowse }: SchemaTreeProps): ReactElement {
  const groups = Object.entries({
    Tables: schema?.filter(({ type }) => type !== 'view') ?? [],
    Views: schema?.filter(({ type }) => type === 'view') ?? [],
  }).filter(([, tables]) => tables.length > 0);

  return (
    <div role="group" aria-label="Schema" className="schema">
      {schema?.length === 0 && <p className="schema-note">No tables yet</p>}
      {groups.map(([title, tables]) => (
        <div key={title}>
          <p className="caption">{title}</p>
          <ul aria-label={title}>
            {tables.map((table) => (
              // A view that is defined anew must prove anew that it can be counted.
              <TableItem
                key={table.type === 'view' ? table.sql : table.name}
                table={table}
                onBrowse={() => onBrowse(table.name)}
              />
            ))}
          </ul>
        </div>
      ))}
    </div>
  );
}

function TableItem({ table, onBrowse }: { table: TableSchema; onBrowse(): void }): ReactElement {
  const [isExpanded, setExpanded] = useState(false);
  const count = useRowCount(table);
  return (
    <li>
      <div className="table-line">
        <button
          type="button"
          className="expander"
          aria-label={`Structure of ${table.name}`}
          aria-expanded={isExpanded}
          onClick={() => setExpanded(!isExpanded)}
        >
          <Icon name="chevron" />
        </button>
        <button type="button" className="table-name" title={table.name} onClick={onBrowse}>
          <Icon name={table.type === 'view' ? 'view' : 'table'} />
          <span className="clipped">{table.name}</span>
        </button>
        <span className="row-count" title="Rows">
          {count === undefined ? '–' : formatCount(count)}
        </span>
      </div>
      {isExpanded && <TableDetails table={table} />}
    </li>
  );
}
