import { useMemo, useState } from 'react';
import { stepsOf } from '../src/client/history-queries.js';
import { takeStep } from '../src/client/take-step.js';
import type { DatabaseError } from '../src/contract/errors.js';
import { useHistoryQuery } from './bridge/use-history-query.js';
import { useProvided } from './provider/context.js';

export interface UseUndoResult {
  /** As `db.history.undo`, but a refusal resolves with false and is left in `error`. */
  readonly undo: () => Promise<boolean>;
  /** As `db.history.redo`, but a refusal resolves with false and is left in `error`. */
  readonly redo: () => Promise<boolean>;
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  /** Why the last undo or redo was refused, until the next. Else, why the steps cannot be read. */
  readonly error: DatabaseError | null;
}

/** Undo and redo for this client's writes. It needs the option `history`. */
export function useUndo(): UseUndoResult {
  const { client } = useProvided();
  const steps = useHistoryQuery<{ canUndo: number; canRedo: number }[]>('useUndo', stepsOf(client));
  const [refusal, setRefusal] = useState<DatabaseError | null>(null);
  const actions = useMemo(() => {
    const handlerOf = (action: 'undo' | 'redo') => (): Promise<boolean> => {
      setRefusal(null);
      return takeStep(client, { action }).catch((error: DatabaseError) => {
        setRefusal(error);
        return false;
      });
    };
    return { undo: handlerOf('undo'), redo: handlerOf('redo') };
  }, [client]);
  const { canUndo, canRedo } = steps.data?.[0] ?? {};
  return { ...actions, canUndo: !!canUndo, canRedo: !!canRedo, error: refusal ?? steps.error };
}
