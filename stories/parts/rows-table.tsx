import type { Row, SqlValue } from 'react-live-sqlite';

/** The result of any query, under the names of its columns. */
export function RowsTable({ rows }: { rows: readonly Row[] }) {
  return (
    <table>
      <thead>
        <tr>
          {Object.keys(rows[0] ?? {}).map((name) => (
            <th key={name}>{name}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={index}>
            {Object.entries(row).map(([name, value]) => (
              <td key={name}>{textOf(value)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function textOf(value: SqlValue): string {
  return value instanceof Uint8Array ? `${value.length} bytes` : String(value ?? 'NULL');
}
