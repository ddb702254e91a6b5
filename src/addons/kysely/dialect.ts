import { SqliteAdapter, SqliteIntrospector } from 'kysely';
import type { DatabaseIntrospector, Dialect, DialectAdapter, Driver } from 'kysely';
import type { Kysely, QueryCompiler } from 'kysely';
import { checkTarget, type Target } from '../../addon-api.js';
import { Compiler } from './compiler.js';
import { createDriver } from './driver.js';

/** Kysely's dialect for a database, or for one of its transactions. */
export class LiveSqliteDialect implements Dialect {
  readonly #db: Target;

  constructor(db: Target) {
    checkTarget(db, 'LiveSqliteDialect');
    this.#db = db;
  }

  createDriver(): Driver {
    return createDriver(this.#db);
  }

  createQueryCompiler(): QueryCompiler {
    return new Compiler();
  }

  createAdapter(): DialectAdapter {
    // Or Kysely 0.29 would lend one connection at a time, and a query made while a stream is read
    // would wait for ever. It is no member of the class, since 0.28 has none to override.
    return Object.defineProperty(new Adapter(), 'supportsMultipleConnections', { value: true });
  }

  /** It skips names that are `LIKE 'sqlite_%'`, which those that we reserve are. */
  createIntrospector(kysely: Kysely<unknown>): DatabaseIntrospector {
    return new SqliteIntrospector(kysely);
  }
}

class Adapter extends SqliteAdapter {
  /** The Migrator then works in a transaction, which is also its lock against other tabs. */
  override get supportsTransactionalDdl(): boolean {
    return true;
  }
}
