import { DatabaseError } from '../../../src/contract/errors.js';
import { quoteIdentifier } from '../../../src/contract/values/identifier.js';
import type { Connection } from '../../sqlite/connection.js';
import { defineStandIn } from '../../sqlite/functions.js';
import { unknownTokenizerOf } from './check-supported.js';
import { damagedError } from './refusals.js';

const UNKNOWN =
  /^(?:no such collation sequence: (.*)|(?:unknown|no such) function: (.*?)(?:\(\))?)$/s;
const ALL_FINDINGS = 2 ** 31 - 1;

const TABLES = "SELECT name FROM main.sqlite_schema WHERE type = 'table'";
const INDEXES = "SELECT name, partial, origin FROM pragma_index_list(?, 'main')";
const COMPUTED_COLUMNS = "SELECT name FROM pragma_table_xinfo(?, 'main') WHERE hidden = 2";

/** Whether a finding of `integrity_check` may come of a stand-in, and so says nothing of the file. */
type Excuse = (finding: string) => boolean;

export function checkIntegrity(staged: Connection): void {
  // Rows that break a CHECK are still the user's rows.
  staged.runOnce('PRAGMA ignore_check_constraints = ON');
  withoutUnknownTokenizers(staged, () => {
    if (unknownIn(staged, 'PRAGMA integrity_check')) checkWithStandIns(staged);
    else check(staged, 1, []);
  });
  staged.runOnce('PRAGMA ignore_check_constraints = OFF');
}

/** Such an FTS5 table would end the check. Its own plain tables stay, and are checked. */
function withoutUnknownTokenizers(staged: Connection, work: () => void): void {
  const tables = staged.runOnce<[string]>(`${TABLES} AND NOT rootpage`).flat();
  const hidden = tables.filter((table) => unknownTokenizerOf(staged, table));
  if (hidden.length === 0) return work();
  staged.runOnce('BEGIN');
  staged.runOnce('PRAGMA writable_schema = ON');
  for (const table of hidden)
    staged.run("DELETE FROM main.sqlite_schema WHERE type = 'table' AND name = ?", [table]);
  staged.runOnce('PRAGMA writable_schema = RESET');
  work();
  staged.runOnce('ROLLBACK');
  staged.runOnce('PRAGMA writable_schema = RESET');
}

/**
 * SQLite checks nothing while it lacks one collation or function. With stand-ins it checks every
 * page, row and index, and only what depends on their answers has to be taken on trust.
 */
function checkWithStandIns(staged: Connection): void {
  const excuses = staged
    .runOnce<[string]>(`${TABLES} AND rootpage`)
    .flatMap(([table]) => excusesFor(staged, table));
  const removals = new Map<string, () => void>();
  try {
    for (let unknown; (unknown = unknownIn(staged, 'PRAGMA integrity_check'));) {
      const [message, collation, name] = unknown;
      if (removals.has(message)) break;
      const kind = collation === undefined ? 'function' : 'collation';
      removals.set(message, defineStandIn(staged, kind, collation ?? name!));
    }
    check(staged, ALL_FINDINGS, excuses);
  } finally {
    // A migration that wrote with them would really damage the indexes.
    for (const remove of removals.values()) remove();
  }
}

function check(staged: Connection, maxFindings: number, excuses: Excuse[]): void {
  const findings = staged.prepare(`PRAGMA integrity_check(${maxFindings})`);
  try {
    while (findings.step()) {
      const finding = findings.valueAt(0) as string;
      if (finding === 'ok' || excuses.some((excuse) => excuse(finding))) continue;
      throw damagedError(finding.replace(/^\*.*\n/, '').split('\n', 1)[0]!);
    }
  } finally {
    findings.finalize();
  }
}

function excusesFor(staged: Connection, table: string): Excuse[] {
  const excuses: Excuse[] = [];
  for (const [index, isPartial, origin] of staged.run<[string, number, string]>(INDEXES, [table])) {
    if (!unknownIn(staged, `REINDEX main.${quoteIdentifier(index)}`)) continue;
    // Whatever its order, a full index has one entry for each row.
    excuses.push(
      (finding) =>
        finding.endsWith(` index ${index}`) && (isPartial === 1 || !finding.startsWith('wrong #')),
    );
    if (origin === 'pk')
      excuses.push((finding) => finding === `row not in PRIMARY KEY order for ${table}`);
  }
  for (const [column] of staged.run<[string]>(COMPUTED_COLUMNS, [table])) {
    const read = `SELECT ${quoteIdentifier(column)} FROM main.${quoteIdentifier(table)}`;
    if (failureOf(staged, read))
      excuses.push((finding) => finding.endsWith(` value in ${table}.${column}`));
  }
  return excuses;
}

/** The collation or the function for want of which a statement does not compile. */
function unknownIn(staged: Connection, sql: string): RegExpExecArray | null {
  return UNKNOWN.exec(failureOf(staged, sql) ?? '');
}

function failureOf(staged: Connection, sql: string): string | undefined {
  try {
    staged.prepare(sql).finalize();
    return undefined;
  } catch (error) {
    if (error instanceof DatabaseError && error.code.startsWith('SQLITE_ERROR'))
      return error.message;
    throw error;
  }
}
