import { check, checkLimit } from '../check.js';
import type { DatabaseError } from '../contract/errors.js';
import { cellOfValue, type Cell } from '../contract/history/cell.js';
import type { HistoryAction, ListedConflict } from '../contract/history/requests.js';
import type { SqlValue } from '../contract/values/value.js';
import { bindParams } from '../statement/params.js';
import type { PlainStatement } from '../statement/plain-statement.js';
import { downloadUntilClosed } from '../transfer/import-database.js';
import { blobOf } from '../transfer/source.js';
import { warnOfUnknown } from '../unknown-options.js';
import type { Client } from './client.js';
import type { TransferOptions } from './database.js';
import { CHECKPOINTS, CONFLICTS, explained } from './history-queries.js';
import type { Conflict, History } from './history-types.js';
import { takeStep } from './take-step.js';

/** `db.history`. Its methods need no `this`, so they can be handed to a button as they are. */
export function historyOf(client: Client): History {
  const { life } = client;
  const act = async <T>(
    action: HistoryAction,
    { signal, onProgress }: TransferOptions = {},
  ): Promise<T> => (await life.call({ type: 'history', ...action }, signal, onProgress)) as T;
  const read = <T>(statement: PlainStatement): Promise<T[]> =>
    client
      .query<T>(statement as never)
      .catch((error: DatabaseError) => Promise.reject(explained(error)));

  return {
    undo: () => takeStep(client, { action: 'undo' }),
    redo: () => takeStep(client, { action: 'redo' }),
    async checkpoint(label) {
      check(label == null || typeof label === 'string', "A checkpoint's label must be a string.");
      return act({ action: 'checkpoint', label: label ?? null });
    },
    checkpoints: () => read(CHECKPOINTS),
    restore: async (id) => takeStep<void>(client, { action: 'restore', id: checkId(id) }),
    dropCheckpoint: async (id) => act({ action: 'dropCheckpoint', id: checkId(id) }),
    async exportDelta(options = {}) {
      check(
        Object(options) === options,
        'exportDelta takes options, such as { since: checkpoint.id }.',
      );
      warnOfUnknown('exportDelta', options, ['since', 'signal', 'onProgress']);
      const since = options.since == null ? undefined : checkId(options.since);
      return life.call({ type: 'exportDelta', since }, options.signal, options.onProgress);
    },
    async importDelta(file, options = {}) {
      check(
        Object(options) === options,
        "importDelta takes a file and options, such as { conflicts: 'local' }.",
      );
      warnOfUnknown('importDelta', options, ['conflicts', 'maxBytes', 'signal', 'onProgress']);
      const { conflicts = 'latest', maxBytes } = options;
      check(
        ['latest', 'local', 'incoming'].includes(conflicts),
        'conflicts must be latest, local or incoming.',
      );
      checkLimit(maxBytes ?? 1, 'maxBytes');
      const source = blobOf(file) ?? (await downloadUntilClosed(life, file as Response, options));
      return act({ action: 'importDelta', source, conflicts, maxBytes }, options);
    },
    conflicts: () => read(CONFLICTS),
    async mend(conflict, changes = {}) {
      check(
        Object(changes) === changes,
        'mend takes a conflict, and the columns to change, such as { name }.',
      );
      const given = Object.entries(changes).filter(([, value]) => value !== undefined);
      return act({ action: 'mend', conflict: listed(conflict), changes: cellsOf(given) });
    },
    discard: async (conflict) => act({ action: 'discard', conflict: listed(conflict) }),
  };
}

function checkId(id: unknown): string {
  check(
    typeof id === 'string',
    'A checkpoint is named by its id, which is a string: pass checkpoint.id.',
  );
  return id;
}

function listed(conflict: Conflict): ListedConflict {
  const { table, key, row, reason } = conflict ?? {};
  check(
    typeof table === 'string' && typeof reason === 'string' && Object(key) === key,
    'Pass a conflict as db.history.conflicts() or useConflicts gave it.',
  );
  const cells = (values: object): Record<string, Cell> =>
    Object.fromEntries(cellsOf(Object.entries(values)));
  return { table, reason, key: cells(key), row: cells(row ?? {}) };
}

function cellsOf(entries: [string, unknown][]): [string, Cell][] {
  const values = bindParams(entries.map(([, value]) => value) as never, '') as SqlValue[];
  return entries.map(([name], at) => [name, cellOfValue(values[at]!)]);
}
