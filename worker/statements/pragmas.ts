import { DatabaseError } from '../../src/contract/errors.js';

export interface Pragma {
  /** In lower case. */
  name: string;
  value?: string;
}

/** These take an argument and still only read. */
const READ_WITH_ARGUMENT = new Set([
  'foreign_key_check',
  'foreign_key_list',
  'index_info',
  'index_list',
  'index_xinfo',
  'integrity_check',
  'quick_check',
  'table_info',
  'table_list',
  'table_xinfo',
]);

/** These act without an argument. */
const ACT_WITHOUT_ARGUMENT = new Set([
  'incremental_vacuum',
  'optimize',
  'shrink_memory',
  'wal_checkpoint',
]);

const MANAGED = 'It is managed for you, so remove this statement.';

/** What no client may set, since all of them share one connection. */
const REFUSED = new Map([
  ['journal_mode', MANAGED],
  ['locking_mode', MANAGED],
  ['schema_version', MANAGED],
  ['temp_store', MANAGED],
  ['synchronous', "Use the option durability: 'relaxed' instead."],
  ['query_only', 'Use the option readOnly instead.'],
]);

export function isReadingPragma({ name, value }: Pragma): boolean {
  return value === undefined ? !ACT_WITHOUT_ARGUMENT.has(name) : READ_WITH_ARGUMENT.has(name);
}

/** Whether a pragma's value switches it on. What is not plainly on counts as off. */
export function isOn({ value = '' }: Pragma): boolean {
  return /^(1|on|yes|true)$/i.test(value);
}

/** Refuses a setting that would break a guarantee. A script gets its own two first. */
export function checkPragma(pragma: Pragma, sql: string, inMigration = false): void {
  const stopsForeignKeys = pragma.name === 'foreign_keys' && !isOn(pragma) && !inMigration;
  const fix =
    stopsForeignKeys || pragma.name === 'writable_schema'
      ? 'Set it inside executeScript, where it lasts until the end of the script.'
      : REFUSED.get(pragma.name);
  if (!fix) return;
  throw new DatabaseError(
    'STATEMENT_REFUSED',
    `Setting PRAGMA ${pragma.name} would break a guarantee for every tab. ${fix}`,
    { sql },
  );
}
