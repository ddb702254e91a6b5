// SQLite counts a transaction's deferred violations, and takes one off for each row that gets its
// parent, even a row that was an orphan long before. So the count can fall below zero, where it
// would hide the violations of the next write in a group. No call tells of that.

import { DatabaseError } from '../../src/contract/errors.js';
import type { WriteRequest } from '../../src/contract/protocol.js';
import { programOf } from '../tracking/bytecode.js';
import type { Schema } from '../tracking/schema.js';
import type { Parts } from './parts.js';

const MAX_KEPT = 200;

/** The steps, of 1 and -1, by which each statement can move the count. */
const stepsBySchema = new WeakMap<Schema, Map<string, number[]>>();

/** At zero SQLite takes nothing off, so it needs a write that can both raise and lower the count. */
export function mayLeaveCountBelowZero(parts: Parts, request: WriteRequest): boolean {
  if (!parts.tracker.schema.mayDeferKeys) return false;
  if (request.type === 'executeScript') return true;
  const steps = [...new Set(sqlOf(request))].flatMap((sql) => stepsOf(parts, sql));
  return steps.some((step) => step > 0) && steps.some((step) => step < 0);
}

export function sqlOf(request: WriteRequest): string[] {
  if (request.type === 'batch') return request.statements.map(({ sql }) => sql);
  return [request.type === 'execute' ? request.statement.sql : request.sql];
}

function stepsOf({ connection, tracker: { schema } }: Parts, sql: string): number[] {
  let known = stepsBySchema.get(schema);
  if (!known || known.size >= MAX_KEPT) stepsBySchema.set(schema, (known = new Map()));
  let steps = known.get(sql);
  try {
    steps ??= programOf(connection, sql).flatMap(({ opcode, p1: isDeferred, p2: step }) =>
      opcode === 'FkCounter' && isDeferred ? step : [],
    );
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
    steps = [1, -1];
  }
  known.set(sql, steps);
  return steps;
}
