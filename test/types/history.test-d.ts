// Checked by the compiler, and never run.

import type { UseQueryResult } from '@tanstack/react-query';
import type { MouseEventHandler } from 'react';
import {
  sql,
  useCheckpoints,
  useConflicts,
  useMutation,
  useTransaction,
  useUndo,
  type Checkpoint,
  type Conflict,
  type Database,
  type DatabaseError,
} from 'react-live-sqlite';
import { expectTypeOf } from 'vitest';

export function useHistoryHooks() {
  const { undo, canRedo, error } = useUndo();
  expectTypeOf(undo).toExtend<MouseEventHandler>();
  expectTypeOf(undo).returns.toEqualTypeOf<Promise<boolean>>();
  expectTypeOf(canRedo).toEqualTypeOf<boolean>();
  expectTypeOf(error).toEqualTypeOf<DatabaseError | null>();
  expectTypeOf(useCheckpoints()).toEqualTypeOf<UseQueryResult<Checkpoint[], DatabaseError>>();
  expectTypeOf(useConflicts()).toEqualTypeOf<UseQueryResult<Conflict[], DatabaseError>>();
  const count = useConflicts({ select: (all) => all.length });
  expectTypeOf(count.data).toEqualTypeOf<number | undefined>();
}

export async function undoOption(db: Database) {
  await db.execute(sql`DELETE FROM t`, { undo: false });
  await db.transaction(() => {}, { undo: 'drag' });
  // @ts-expect-error It is a boolean, or a name.
  await db.batch([], { undo: 1 });
  // @ts-expect-error A read is no step.
  await db.query('SELECT 1', [], { undo: false });
}

export function useUndoOption() {
  useMutation('DELETE FROM t', { undo: false });
  useTransaction(() => {}, { undo: 'drag' });
  // @ts-expect-error It is a boolean, or a name.
  useMutation('DELETE FROM t', { undo: 1 });
}
