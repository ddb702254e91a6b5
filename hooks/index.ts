'use client';

// All that knows React: the provider, one file for each hook, and in `bridge/` their way to TanStack
// Query. Nothing here knows of messages or workers.

// By name, because Next's webpack build refuses `export *` in a client module.
export {
  DatabaseError,
  deleteDatabase,
  dumpSql,
  ftsIndex,
  ftsQuery,
  ftsSegments,
  getStorageInfo,
  openDatabase,
  requestPersistence,
  sql,
} from '../src/index.js';
export type * from '../src/index.js';
export { DatabaseProvider, type DatabaseProviderProps } from './provider/database-provider.js';
export { skipToken } from '@tanstack/react-query';
export { infiniteQueryOptions, queryOneOptions, queryOptions } from './query-options.js';
export { useCheckpoints } from './use-checkpoints.js';
export { useConflicts } from './use-conflicts.js';
export { useDatabaseStatus } from './use-database-status.js';
export { useDatabase } from './use-database.js';
export { useDraft, type DraftStatus, type UseDraftOptions } from './use-draft.js';
export { useExport } from './use-export.js';
export { useImport } from './use-import.js';
export { useInfiniteQuery } from './use-infinite-query.js';
export { useLiveQuery } from './use-live-query.js';
export { useMutation, type UseMutationOptions } from './use-mutation.js';
export { useQueryOne } from './use-query-one.js';
export { useQuery } from './use-query.js';
export { useSuspenseQuery } from './use-suspense-query.js';
export { useSync, type UseSyncOptions, type UseSyncResult } from './use-sync.js';
export { useTableChanges } from './use-table-changes.js';
export { useTransaction, type UseTransactionOptions } from './use-transaction.js';
export { useTransfer } from './use-transfer.js';
export { useUndo, type UseUndoResult } from './use-undo.js';
export type { UseQueryOptions } from './bridge/live-options.js';
