import { DatabaseError } from '../../src/contract/errors.js';
import type { SqlValue } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import { keysOf, programOf, scansOf, type Constant, type Instruction } from './bytecode.js';
import { lookupDigestOf } from './key-digest.js';
import { isUnderstood } from './opcodes.js';
import { EVERYTHING, type Region, type RowKey, type TableKey } from './region.js';
import { REQUEST_LOG_KEY } from './reserved-names.js';
import type { Btree, Schema } from './schema.js';
import type { Table } from './table.js';
import type { TrackedStatement } from './tracked-statement.js';

/** A region before its parameters are known. */
type ReadSet = Map<TableKey, TableReads> | typeof EVERYTHING;

interface Findings {
  readSet: ReadSet;
  fullScans: string[];
}

interface TableReads {
  columns?: Set<string>;
  keys?: { column: string; key: Constant }[];
}

const SCHEMA_ROOT_PAGE = 1;

/** Functions that look at the database, and not just at their arguments. */
const IMPURE_FUNCTION = /^(changes|total_changes|last_insert_rowid|rtreecheck)\(/;
const READS_FIELDS = /^(Column|IsType|RowData)$/;
const PURE_VIRTUAL_TABLES = ['json_each', 'json_tree', 'jsonb_each', 'jsonb_tree'];

/** Finds what queries read, from the programs that SQLite made for them. */
export class ReadSets {
  readonly #known = new WeakMap<TrackedStatement, Findings & { replans: number }>();

  constructor(
    private readonly connection: Connection,
    private readonly schema: () => Schema,
  ) {}

  /** Call it right after a run with these values: they may have chosen the plan. */
  regionOf(statement: TrackedStatement, values: readonly SqlValue[]): Region {
    if (statement.pragma) return EVERYTHING;
    const { replans } = statement.raw;
    let known = this.#known.get(statement);
    if (known?.replans !== replans) {
      known = { replans, ...this.#findingsOf(statement) };
      this.#known.set(statement, known);
    }
    if (known.readSet === EVERYTHING) return EVERYTHING;
    const region = new Map<TableKey, { columns?: Set<string>; rows?: RowKey[] }>();
    for (const [table, { columns, keys }] of known.readSet) {
      region.set(table, { columns, rows: keys && resolveKeys(keys, values) });
    }
    return region;
  }

  /** The names of the tables that it scans, by the plan that `regionOf` last saw. */
  fullScansOf(statement: TrackedStatement): string[] {
    return this.#known.get(statement)?.fullScans ?? [];
  }

  #findingsOf({ raw }: TrackedStatement): Findings {
    try {
      const program = programOf(this.connection, raw);
      const scanned = scansOf(program).flatMap(
        ({ p2, p3 }) => this.schema().btree(p3 === 0 ? 'main' : 'temp', p2)?.table.name ?? [],
      );
      return { readSet: this.#analyse(program), fullScans: [...new Set(scanned)] };
    } catch (error) {
      if (error instanceof DatabaseError) return { readSet: EVERYTHING, fullScans: [] };
      throw error;
    }
  }

  #analyse(program: Instruction[]): ReadSet {
    const schema = this.schema();
    const readSet = new Map<TableKey, TableReads>();
    let virtualTables: Map<string, Table | undefined> | undefined;

    for (const instruction of program) {
      const { opcode, p2, p3, p4 } = instruction;
      if (opcode === 'OpenRead' || opcode === 'ReopenIdx') {
        // Any change to the schema runs every query again.
        if (p2 === SCHEMA_ROOT_PAGE) continue;
        const btree = schema.btree(p3 === 0 ? 'main' : 'temp', p2);
        // No report names the request log.
        if (!btree || btree.table.key === REQUEST_LOG_KEY) return EVERYTHING;
        const key = schema.reportedKey(btree.table.key);
        if (key !== btree.table.key) readSet.set(key, {});
        else addCursor(readSet, program, instruction, btree);
      } else if (opcode === 'VOpen') {
        virtualTables ??= this.#selfContainedVirtualTables(schema);
        if (!virtualTables.has(p4)) return EVERYTHING;
        const table = virtualTables.get(p4);
        if (table) readSet.set(table.key, {});
      } else if (!isUnderstood(opcode) || (opcode === 'Function' && IMPURE_FUNCTION.test(p4))) {
        return EVERYTHING;
      }
    }
    return readSet;
  }

  /**
   * The virtual tables that read no table but their own, by the address that a program knows them
   * by. A pure one, such as `json_each`, maps to undefined.
   */
  #selfContainedVirtualTables(schema: Schema): Map<string, Table | undefined> {
    const byAddress = new Map<string, Table | undefined>();
    const add = (source: string, table?: Table): void => {
      try {
        const [row] = this.connection.run<[string]>(
          "SELECT p4 FROM bytecode(?) WHERE opcode = 'VOpen'",
          [`SELECT 1 FROM ${source}`],
        );
        if (row) byAddress.set(row[0], table);
      } catch (error) {
        // One that cannot be opened stays unknown, which only widens a region.
        if (!(error instanceof DatabaseError)) throw error;
      }
    };
    for (const name of PURE_VIRTUAL_TABLES) if (!schema.spelling(name)) add(`${name}('[]')`);
    for (const table of schema.tables.values()) {
      if (table.module?.isSelfContained) add(table.qualifiedName, table);
    }
    return byAddress;
  }
}

function addCursor(
  readSet: Map<TableKey, TableReads>,
  program: Instruction[],
  open: Instruction,
  { table, index }: Btree,
): void {
  const reads = readSet.get(table.key) ?? { columns: new Set(), keys: [] };
  readSet.set(table.key, reads);
  const { fields, shapedBy, keyColumn } = table.layout(index);

  if (!shapedBy) reads.columns = undefined;
  for (const column of shapedBy ?? []) reads.columns?.add(column);
  for (const { opcode, p1, p2, p3 } of program) {
    if (p1 !== open.p1 || !READS_FIELDS.test(opcode)) continue;
    const column = opcode === 'RowData' ? undefined : fields[opcode === 'Column' ? p2 : p3];
    if (column === undefined) reads.columns = undefined;
    else reads.columns?.add(column);
  }

  const keys = keysOf(program, open);
  if (!keys || (keys.length > 0 && keyColumn === undefined)) reads.keys = undefined;
  else reads.keys?.push(...keys.map((key) => ({ column: keyColumn!, key })));
}

function resolveKeys(
  keys: NonNullable<TableReads['keys']>,
  values: readonly SqlValue[],
): RowKey[] | undefined {
  const rows: RowKey[] = [];
  for (const { column, key } of keys) {
    const digest = lookupDigestOf('value' in key ? key.value : (values[key.parameter] ?? null));
    if (digest === undefined) return undefined;
    rows.push({ column, digest });
  }
  return rows.length > 0 ? rows : undefined;
}
