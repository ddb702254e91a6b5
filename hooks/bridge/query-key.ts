import { classOf } from '../../src/statement/params.js';
import type { Statement } from '../../src/statement/statement.js';
import { identityOf } from './identity.js';

/** A key of plain strings. TanStack's own hash throws on a bigint, and confuses NaN with null. */
export function queryKeyOf(client: object, shape: string, statement: Statement): string[] {
  const { sql, params } = typeof statement === 'string' ? { sql: statement } : (statement ?? {});
  return ['react-live-sqlite', identityOf(client), shape, String(sql), encodeParams(params ?? [])];
}

function encodeParams(params: unknown): string {
  if (Array.isArray(params)) return JSON.stringify(params.map(encodeValue));
  if (classOf(params) !== 'Object') return classOf(params);
  const entries = Object.entries(params as object);
  return JSON.stringify(entries.map(([name, value]) => [name, encodeValue(value)]).sort());
}

/** Values that cannot be bound get a key too: their query fails, or is disabled. */
function encodeValue(value: unknown): string {
  const kind = classOf(value);
  if (kind === 'Uint8Array' || kind === 'ArrayBuffer') {
    return `Blob ${new Uint8Array(value as ArrayBuffer).join()}`;
  }
  return Object(value) === value ? `Refused ${kind}` : `${kind} ${String(value)}`;
}
