import { messageOf } from '../../../src/contract/errors.js';
import { contentOf } from '../../../src/rows/share-rows.js';
import { bindParams } from '../../../src/statement/params.js';
import type { PlainStatement } from '../../../src/statement/plain-statement.js';
import { identityOf } from './identity.js';

export const KEY_PREFIX = 'react-live-sqlite';

/** A key of plain strings. TanStack's own hash throws on a bigint, and confuses NaN with null. */
export function queryKeyOf(client: object, kind: string, parts: string[]): string[] {
  return [KEY_PREFIX, identityOf(client), kind, ...parts];
}

export function keyPartsOf(statement: PlainStatement | undefined, throttleMs = 0): string[] {
  if (!statement) return [];
  const { sql, params, mapping } = statement;
  const parts = [sql, textOf(params), typeof throttleMs + String(throttleMs)];
  return mapping ? [...parts, mapping.key] : parts;
}

/** Parameters that cannot be bound are known by their error, which is all that their entry holds. */
function textOf(params: unknown): string {
  try {
    const bound = bindParams(params, '');
    return contentOf(
      Array.isArray(bound) ? bound : Object.fromEntries(Object.entries(bound).sort()),
    );
  } catch (error) {
    return messageOf(error);
  }
}
