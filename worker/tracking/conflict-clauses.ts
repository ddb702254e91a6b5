import type { Schema } from './schema.js';
import type { TrackedStatement } from './tracked-statement.js';

/** The ways of resolving a conflict that hide a change from triggers. */
export interface ConflictClauses {
  /** REPLACE deletes the rows in its way without firing their triggers. */
  mayReplace: boolean;
  /** FAIL keeps what the statement did before its error, maybe without the last row's triggers. */
  mayFail: boolean;
}

const known = new WeakMap<TrackedStatement, ConflictClauses>();

/**
 * SQLite does not say which clauses apply, but each needs its keyword: in the statement, in a table
 * that it writes, or in a trigger that it fires. Finding the word elsewhere only widens a report.
 */
export function conflictClausesOf(statement: TrackedStatement, schema: Schema): ConflictClauses {
  let clauses = known.get(statement);
  if (!clauses) {
    const texts = Object.values(textsOf(statement, schema)).flat();
    clauses = {
      mayReplace: texts.some((text) => /\bREPLACE\b(?!\s*\()/i.test(text)),
      mayFail: texts.some((text) => /\bFAIL\b/i.test(text)),
    };
    known.set(statement, clauses);
  }
  return clauses;
}

/** The SQL that decides what a statement does: its own and its triggers', and that of its tables. */
export function textsOf(
  { raw, writeSet }: TrackedStatement,
  schema: Schema,
): Record<'statements' | 'tables', string[]> {
  return {
    statements: [raw.sql, ...Array.from(writeSet.triggers, (name) => schema.triggerSql(name))],
    tables: Array.from(writeSet.tables.keys(), (key) => schema.tables.get(key)?.sql ?? ''),
  };
}
