import { HISTORY_TABLES } from '../../src/contract/history/tables.js';
import type { Connection } from '../sqlite/connection.js';

const { settings, recorded, rows, lost, steps, checkpoints, versions } = HISTORY_TABLES;
const { sync, pending, refused, inbox } = HISTORY_TABLES;

const DEFINITIONS = [
  // One row: how many deltas were exported, and whether any has gone out or come in.
  `TABLE IF NOT EXISTS main.${settings} (exports INTEGER NOT NULL, has_exchanged INTEGER NOT NULL)`,
  // The names are arrays in JSON. `fresh` are the columns that the migrations under way have added.
  `TABLE IF NOT EXISTS main.${recorded} (
    tbl TEXT PRIMARY KEY, name TEXT NOT NULL, key TEXT NOT NULL, columns TEXT NOT NULL, fresh TEXT NOT NULL
  ) WITHOUT ROWID`,
  // Every row that ever was, as last merged. See `StoredRow`.
  `TABLE IF NOT EXISTS main.${rows} (
    seq INTEGER PRIMARY KEY, tbl TEXT NOT NULL, key TEXT NOT NULL, reason TEXT, awaits TEXT,
    own INTEGER NOT NULL, round INTEGER NOT NULL, base INTEGER NOT NULL, state TEXT NOT NULL,
    UNIQUE (tbl, key)
  )`,
  `INDEX IF NOT EXISTS main.${rows}_aside ON ${rows} (awaits) WHERE reason NOT NULL`,
  `TABLE IF NOT EXISTS main.${lost} (
    tbl TEXT NOT NULL, key TEXT NOT NULL, reason TEXT NOT NULL, state TEXT NOT NULL
  )`,
  `TABLE IF NOT EXISTS main.${steps} (
    owner TEXT NOT NULL, step INTEGER NOT NULL, part INTEGER NOT NULL, is_undone INTEGER NOT NULL,
    name TEXT, made_at INTEGER NOT NULL, changes TEXT NOT NULL, PRIMARY KEY (owner, step, part)
  ) WITHOUT ROWID`,
  `TABLE IF NOT EXISTS main.${checkpoints} (
    position INTEGER PRIMARY KEY, id TEXT NOT NULL, label TEXT, created_at INTEGER NOT NULL,
    seq INTEGER NOT NULL, can_restore INTEGER NOT NULL
  )`,
  // What a row was from `seq` to just before `until`, if a checkpoint lies in that span.
  `TABLE IF NOT EXISTS main.${versions} (
    tbl TEXT NOT NULL, key TEXT NOT NULL, seq INTEGER NOT NULL, until INTEGER NOT NULL,
    was_aside INTEGER NOT NULL, state TEXT NOT NULL, UNIQUE (tbl, key, until)
  )`,
  // These four stay empty until the first sync. See `sync/`.
  `TABLE IF NOT EXISTS main.${sync} (space TEXT, cursor TEXT, pulls_first INTEGER NOT NULL, synced_at INTEGER)`,
  `TABLE IF NOT EXISTS main.${pending} (seq INTEGER PRIMARY KEY)`,
  // `theirs` is the server's version. Without a reason, the refusal is no fault, and is not listed.
  `TABLE IF NOT EXISTS main.${refused} (
    tbl TEXT NOT NULL, key TEXT NOT NULL, reason TEXT, theirs TEXT, PRIMARY KEY (tbl, key)
  ) WITHOUT ROWID`,
  `TABLE IF NOT EXISTS main.${inbox} (
    tbl TEXT NOT NULL, key TEXT NOT NULL, hindrance TEXT, state TEXT NOT NULL, UNIQUE (tbl, key)
  )`,
];

/** Whether each has the columns that it is defined with, and no trigger. */
export function areOwnTablesIntact(connection: Connection): boolean {
  return DEFINITIONS.every((definition) => {
    const table = /^TABLE .*? main\.(\w+)/.exec(definition)?.[1];
    if (!table) return true;
    const [columns, triggers] = connection.run<[string, number]>(
      `SELECT (SELECT group_concat(name) FROM pragma_table_xinfo(?1, 'main')),
        (SELECT count(*) FROM main.sqlite_schema WHERE type = 'trigger' AND tbl_name = ?1 COLLATE NOCASE)`,
      [table],
    )[0]!;
    return triggers === 0 && columns === definition.match(/\w+(?= (TEXT|INTEGER))/g)!.join();
  });
}

/** Makes those that are missing. */
export function createOwnTables(connection: Connection): void {
  for (const definition of DEFINITIONS) connection.runOnce(`CREATE ${definition}`);
  connection.runOnce(
    `INSERT INTO main.${settings} SELECT 0, 0 WHERE NOT EXISTS (SELECT 1 FROM main.${settings})`,
  );
}
