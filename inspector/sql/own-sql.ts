import { sql } from '../../hooks/index.js';

const TAG = '/* react-live-sqlite inspector */';

/** Marks SQL as the inspector's, so that its lists can leave it out. */
export function tagged(text: string): string {
  return `${text} ${TAG}`;
}

/** The queries of history's hooks cannot be marked, and are known by their tables. */
export function isTagged(text: string): boolean {
  return text.includes(TAG) || text.includes('FROM main.sqlitelive_');
}

/** Whether a table is the library's bookkeeping. */
export function isReservedName(name: string): boolean {
  return /^sqlitelive_/i.test(name);
}

export function quoted(name: string): string {
  return sql.identifier(name).sql;
}
