import { useEffect, useState, type ReactElement } from 'react';
import { useDatabase, type SqlValue, type TableSchema } from '../../hooks/index.js';
import { saveCsvJob } from '../files/jobs.js';
import type { FileJobs } from '../files/use-file-jobs.js';
import { isStartOf } from '../grid/cell.js';
import { Grid } from '../grid/grid.js';
import type { Sort } from '../grid/sort.js';
import type { LiveResult } from '../run/outcome.js';
import { cellOf, rowSql } from '../sql/result-sql.js';
import { Button } from '../ui/button.js';
import { ErrorNotice } from '../ui/error-notice.js';
import { plural } from '../ui/format.js';
import { useLiveWindow } from './use-live-window.js';

interface LiveRowsProps {
  result: LiveResult;
  summary: string;
  schema: TableSchema[] | undefined;
  files: FileJobs;
}

/** A query's rows, which follow every commit. */
export function LiveRows({ schema, ...props }: LiveRowsProps): ReactElement {
  const result = useCurrentColumns(props.result, schema);
  return <LiveGrid key={JSON.stringify(result.query.columns)} {...props} result={result} />;
}

function LiveGrid({ result, summary, files }: Omit<LiveRowsProps, 'schema'>): ReactElement {
  const db = useDatabase();
  const { query } = result;
  const [sort, setSort] = useState<Sort>();
  const { rowCount, cellAt, showFrom, isSorting, error } = useLiveWindow(result, sort);

  async function readValue(row: number, column: number, signal: AbortSignal): Promise<SqlValue> {
    const whole = await db.queryOne(rowSql(query, sort), [row], { signal });
    if (!whole) throw new Error('This row is gone.');
    const { value } = cellOf(whole, column);
    // The query has run again, and after a write or with random() another row may be in this place.
    if (!isStartOf(cellAt(row, column)!, value)) {
      throw new Error('The query now gives another value here, so this one cannot be read whole.');
    }
    return value;
  }

  if (error) return <ErrorNotice error={error} />;
  return (
    <>
      <Grid
        columns={query.columns}
        rowCount={rowCount}
        cellAt={cellAt}
        readValue={readValue}
        onShowFrom={showFrom}
        isBusy={isSorting}
        sort={sort}
        onSort={setSort}
      />
      <div className="bar result-bar">
        <span className="badge good">live</span>
        <p className="clipped">
          {plural(rowCount, 'row')}{' '}
          <span role="status" className="muted">
            · {isSorting ? 'sorting…' : summary}
          </span>
        </p>
        <span className="spacer" />
        <Button
          label="Export CSV"
          icon="save"
          iconOnly="narrow"
          disabled={files.isBusy}
          onClick={() => files.start(saveCsvJob(query, sort))}
        />
      </div>
    </>
  );
}

/** What `SELECT *` gives changes with the schema. */
function useCurrentColumns(first: LiveResult, schema: TableSchema[] | undefined): LiveResult {
  const db = useDatabase();
  const [result, setResult] = useState(first);
  const { sql } = first.query;
  useEffect(() => {
    const adopt = ({ columns }: { columns: string[] }): void =>
      setResult((last) =>
        JSON.stringify(columns) === JSON.stringify(last.query.columns)
          ? last
          : { ...last, query: { sql, columns }, firstWindow: [] },
      );
    // If it no longer compiles, its live query says so.
    db.prepare(sql).then(adopt, () => {});
  }, [db, sql, schema]);
  return result;
}
