import { encodeValue } from '../../../src/statement/encode-value.js';
import type { PlainStatement } from '../../../src/statement/statement.js';
import { identityOf } from './identity.js';

export const KEY_PREFIX = 'react-live-sqlite';

/** A key of plain strings. TanStack's own hash throws on a bigint, and confuses NaN with null. */
export function queryKeyOf(client: object, kind: string, parts: string[]): string[] {
  return [KEY_PREFIX, identityOf(client), kind, ...parts];
}

export function keyPartsOf(statement: PlainStatement | undefined): string[] {
  if (!statement) return [];
  const { sql, params = [], mapping } = statement;
  const parts = [sql, encodeValue(params)];
  return mapping ? [...parts, mapping.key] : parts;
}
