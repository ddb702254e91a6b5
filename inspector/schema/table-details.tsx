import type { ReactElement } from 'react';
import type { TableSchema } from '../../hooks/index.js';

type Column = TableSchema['columns'][number];
type Index = TableSchema['indexes'][number];
type ForeignKey = TableSchema['foreignKeys'][number];

export function TableDetails({ table }: { table: TableSchema }): ReactElement {
  const { columns, primaryKey, foreignKeys, indexes } = table;
  return (
    <div className="table-details">
      {columns.length === 0 && <p className="muted">It no longer compiles.</p>}
      <ul aria-label="Columns">
        {columns.map((column) => (
          <li key={column.name} className="column-line" title={definitionOf(column)}>
            <span className="clipped">{column.name}</span>
            {primaryKey.includes(column.name) && (
              <abbr className="key" title="Primary key">
                PK
              </abbr>
            )}
            {foreignKeys.some((key) => key.columns.includes(column.name)) && (
              <abbr className="key foreign" title="Foreign key">
                FK
              </abbr>
            )}
            <span className="column-type clipped">{column.type.toLowerCase()}</span>
          </li>
        ))}
      </ul>
      <Facts title="Foreign keys" facts={foreignKeys.map(describeForeignKey)} />
      <Facts title="Indexes" facts={indexes.map(describeIndex)} />
    </div>
  );
}

type Fact = [name: string, detail: string];

function Facts({ title, facts }: { title: string; facts: Fact[] }): ReactElement | null {
  if (facts.length === 0) return null;
  return (
    <>
      <p className="caption">{title}</p>
      <ul aria-label={title}>
        {facts.map(([name, detail], index) => (
          <li key={index} className="fact">
            {name} <span className="muted">{detail}</span>
          </li>
        ))}
      </ul>
    </>
  );
}

function definitionOf(column: Column): string {
  return words(
    column.name,
    column.type,
    column.isNotNull && 'NOT NULL',
    column.default !== null && `DEFAULT ${column.default}`,
    column.isGenerated && 'GENERATED',
  );
}

function describeForeignKey({ columns, parent, parentColumns, onDelete }: ForeignKey): Fact {
  const target = words(
    `→ ${parent}`,
    parentColumns.length > 0 && `(${parentColumns.join(', ')})`,
    onDelete !== 'NO ACTION' && `on delete ${onDelete.toLowerCase()}`,
  );
  return [columns.join(', '), target];
}

function describeIndex({ name, columns, isUnique, isPartial }: Index): Fact {
  const keys = columns.map((column) => column ?? 'expression').join(', ');
  return [name, words(`(${keys})`, isUnique && 'unique', isPartial && 'partial')];
}

function words(...parts: (string | false)[]): string {
  return parts.filter(Boolean).join(' ');
}
