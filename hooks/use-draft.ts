import {
  useContext,
  useEffect,
  useInsertionEffect,
  useState,
  useSyncExternalStore,
  type Dispatch,
  type SetStateAction,
} from 'react';
import { check } from '../src/check.js';
import { warnOfUnknown } from '../src/unknown-options.js';
import { IS_DEVELOPMENT } from './bridge/development.js';
import { Draft } from './bridge/draft/draft.js';
import { isEqual } from './bridge/draft/is-equal.js';
import { DatabaseContext } from './provider/context.js';

export interface UseDraftOptions {
  /** Says whose value it is, such as the row's id. A new one saves the old draft and starts afresh. */
  key?: unknown;
}

export interface DraftStatus {
  /** From an edit until the last save has ended. */
  readonly isSaving: boolean;
  /** Why the last edit was not saved, until the next edit. */
  readonly error: Error | null;
}

/** State for an input that edits a live value. It shows each edit at once, and saves the last. */
export function useDraft<T>(
  value: T,
  save: (next: T) => unknown,
  options?: UseDraftOptions,
): [draft: T, setDraft: Dispatch<SetStateAction<T>>, status: DraftStatus] {
  check(typeof save === 'function', 'useDraft takes a value, and a function that saves it.');
  if (IS_DEVELOPMENT) warnOfUnknown('useDraft', options, ['key']);
  const provided = useContext(DatabaseContext);
  const key = options?.key;
  // An earlier key's draft stays while it has something unsaved, for when that key comes back.
  const [drafts] = useState(() => new Set<Draft<T>>());
  const draft = findDraft(drafts, key, () => new Draft(key, value, save, provided));

  useInsertionEffect(() => {
    for (const known of drafts) if (!known.getState().edit) drafts.delete(known);
    drafts.add(draft);
    draft.commit(value, save);
  });
  useEffect(() => draft.settle());
  useEffect(() => draft.show(), [draft]);

  const { edit, isSaving, error } = useSyncExternalStore(
    draft.subscribe,
    draft.getState,
    draft.getState,
  );
  const shown = edit ? edit.value : value;
  const keepCaret = draft.keepCaret(shown);
  useInsertionEffect(() => keepCaret());

  const status = {
    isSaving,
    get error() {
      draft.isErrorRead = true;
      return error;
    },
  };
  return [shown, draft.set, status];
}

function findDraft<T>(drafts: Set<Draft<T>>, key: unknown, create: () => Draft<T>): Draft<T> {
  return [...drafts].find((draft) => isEqual(draft.key, key)) ?? create();
}
