import type { Driver } from 'kysely';
import type { Target } from '../../addon-api.js';
import { Connection } from './connection.js';

/** It needs no pool and no lock, since the database makes callers wait for a transaction. */
export function createDriver(db: Target): Driver {
  return {
    init: async () => {},
    acquireConnection: async () => new Connection(db),
    releaseConnection: async () => {},
    beginTransaction: (connection: Connection) => connection.begin(),
    commitTransaction: (connection: Connection) => connection.commit(),
    rollbackTransaction: (connection: Connection) => connection.rollBack(),
    savepoint: (connection: Connection, name) => connection.begin(name),
    releaseSavepoint: (connection: Connection, name) => connection.release(name),
    rollbackToSavepoint: (connection: Connection, name) => connection.rollBackTo(name),
    // The database is closed by whoever opened it.
    destroy: async () => {},
  };
}
