import { useEffect, useState } from 'react';
import { useDatabase, type TableSchema } from '../../hooks/index.js';
import { tagged } from '../sql/own-sql.js';
import { useWatch } from '../watching/use-watch.js';

// A live query hears of every change, also of one made while the leader changed.
const DEFINITIONS = tagged('SELECT sql FROM sqlite_schema');

/** The tables and views, kept up to date. Undefined until they are read, and while they cannot be. */
export function useSchema(): TableSchema[] | undefined {
  const db = useDatabase();
  const definitions = useWatch(DEFINITIONS)?.rows;
  const [schema, setSchema] = useState<TableSchema[]>();
  useEffect(() => {
    if (!definitions) return;
    let isLatest = true;
    const adopt = (tables?: TableSchema[]): void => {
      if (isLatest) setSchema(tables);
    };
    db.schema().then(adopt, () => adopt(undefined));
    return () => {
      isLatest = false;
    };
  }, [db, definitions]);
  return definitions && schema;
}
