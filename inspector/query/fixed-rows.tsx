import { useMemo, useState, type ReactElement } from 'react';
import type { SqlValue } from '../../hooks/index.js';
import type { Cell } from '../grid/cell.js';
import { Grid } from '../grid/grid.js';
import { sortRows, type Sort } from '../grid/sort.js';
import type { FixedResult } from '../run/outcome.js';
import { plural } from '../ui/format.js';

interface FixedRowsProps {
  result: FixedResult;
  summary: string;
}

/** Rows that are all in the page, and never change. */
export function FixedRows({ result, summary }: FixedRowsProps): ReactElement {
  const { columns, isCut } = result;
  const [sort, setSort] = useState<Sort>();
  const rows = useMemo(() => {
    const values = result.rows.map((row) => result.columns.map((name) => row[name] as SqlValue));
    return sort ? sortRows(values, sort) : values;
  }, [result, sort]);
  const cellAt = (row: number, column: number): Cell | undefined =>
    rows[row] && { value: rows[row][column]! };

  return (
    <>
      <Grid columns={columns} rowCount={rows.length} cellAt={cellAt} sort={sort} onSort={setSort} />
      <div className="bar result-bar">
        <p role="status" className="clipped">
          {isCut && 'First '}
          {plural(rows.length, 'row')} <span className="muted">· {summary}</span>
        </p>
      </div>
    </>
  );
}
