import { DatabaseError } from '../../src/contract/errors.js';
import { quoteIdentifier } from '../../src/contract/values/identifier.js';
import type { Connection } from '../sqlite/connection.js';
import { compileOne } from '../statements/compile.js';
import type { ReadSets } from '../tracking/read-set.js';
import { EVERYTHING, NOTHING, tableKey, type Region, type TableKey } from '../tracking/region.js';
import type { Report } from '../tracking/report.js';
import type { Tracker } from '../tracking/tracker.js';

export interface TableObserverParts {
  connection: Connection;
  tracker: Tracker;
  readSets: ReadSets;
}

/** What a name stands for in the current schema. */
interface Target {
  /** Undefined while there is no such table or view. */
  spelling?: string;
  tables: TableKey[] | typeof EVERYTHING;
}

/** Tells which of some named tables a commit changed. A view stands for the tables that it reads. */
export class TableObserver {
  region: Region = NOTHING;
  #targets: Target[] = [];

  constructor(
    private readonly parts: TableObserverParts,
    private readonly names: string[],
    private readonly send: (tables: string[]) => void,
  ) {
    this.#resolveAll();
  }

  /** For when commits may have been missed. */
  reportAll(): void {
    const names = new Set(this.#targets.flatMap(({ spelling }) => spelling ?? []));
    if (names.size > 0) this.send([...names]);
  }

  notify(report: Report): void {
    const before = this.#targets;
    if (report.schemaChanged) this.#resolveAll();
    const changed = new Set<string>();
    for (const [index, { spelling, tables }] of this.#targets.entries()) {
      const name = spelling ?? before[index]!.spelling;
      const wasWritten =
        tables === EVERYTHING
          ? report.tables.size > 0
          : tables.some((table) => report.tables.has(table));
      if (name !== undefined && (wasWritten || spelling !== before[index]!.spelling)) {
        changed.add(name);
      }
    }
    if (changed.size > 0) this.send([...changed]);
  }

  #resolveAll(): void {
    this.#targets = this.names.map((name) => this.#resolve(name));
    const lists = this.#targets.map(({ tables }) => tables);
    this.region = lists.includes(EVERYTHING)
      ? EVERYTHING
      : new Map((lists as TableKey[][]).flat().map((table) => [table, {}]));
  }

  #resolve(name: string): Target {
    const { schema } = this.parts.tracker;
    const spelling = schema.spelling(name);
    const own = [tableKey('temp', name), tableKey('main', name)];
    const table = own.find((key) => schema.tables.has(key));
    if (table) return { spelling, tables: [schema.reportedKey(table)] };
    const read = spelling === undefined ? [] : this.#tablesOfView(spelling);
    return { spelling, tables: read === EVERYTHING ? read : [...own, ...read] };
  }

  #tablesOfView(name: string): Target['tables'] {
    let statement;
    try {
      statement = compileOne(this.parts.connection, `SELECT * FROM ${quoteIdentifier(name)}`);
      const region = this.parts.readSets.regionOf(statement, []);
      return region === EVERYTHING ? region : [...region.keys()];
    } catch (error) {
      if (error instanceof DatabaseError) return []; // Broken until the schema changes.
      throw error;
    } finally {
      statement?.raw.finalize();
    }
  }
}
