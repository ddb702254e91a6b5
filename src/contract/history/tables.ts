// The tables in which a database keeps its history. `worker/history/own-tables.ts` defines them.

export const HISTORY_TABLES = {
  settings: 'sqlitelive_history',
  recorded: 'sqlitelive_recorded',
  rows: 'sqlitelive_rows',
  lost: 'sqlitelive_lost',
  steps: 'sqlitelive_steps',
  checkpoints: 'sqlitelive_checkpoints',
  versions: 'sqlitelive_versions',
  sync: 'sqlitelive_sync',
  pending: 'sqlitelive_pending',
  refused: 'sqlitelive_refused',
  inbox: 'sqlitelive_inbox',
} as const;
