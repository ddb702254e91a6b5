import { NULL_CELL, realCell, type Cell } from '../../src/contract/history/cell.js';
import type { RowState } from '../../src/contract/history/merge.js';
import { affinityOf } from '../../src/contract/values/affinity.js';
import { foldName, quoteIdentifier } from '../../src/contract/values/identifier.js';
import { DatabaseError } from '../../src/contract/errors.js';
import type { Connection } from '../sqlite/connection.js';
import { unquoted } from '../sqlite/sql-tokens.js';
import type { StatementCache } from '../statements/statement-cache.js';
import type { Table } from '../tracking/table.js';
import { cellRows } from './cells.js';

/** The cells of a primary key, as JSON. */
export type Key = string;

export interface RecordedColumn {
  /** In lower case. */
  name: string;
  spelling: string;
  /** Among all the table's columns, the generated ones too. */
  position: number;
  affinity: ReturnType<typeof affinityOf>;
  defaultSql: string | null;
}

export interface ForeignKey {
  child: RecordedTable;
  parent: RecordedTable;
  from: string[];
  to: string[];
  /** Those of the parent's columns, by which SQLite compares. */
  collations: string[];
  setsNull: boolean;
}

/** The kinds of cell, by their letters, that an affinity never converts. */
const KEPT_KINDS = { TEXT: 'txb', BLOB: 'txbir', INTEGER: 'ib', NUMERIC: 'ib', REAL: 'b' };

type Info = [position: number, string, string, number, string | null, pk: number, hidden: number];

/** A table whose changes are recorded, as the schema has it now, and the ways to read it. */
export class RecordedTable {
  /** In lower case. */
  readonly name: string;
  readonly key: RecordedColumn[];
  /** All the others that are not generated. */
  readonly columns: RecordedColumn[];
  readonly parents: ForeignKey[] = [];
  readonly children: ForeignKey[] = [];
  /** The tables that it both descends from and has descendants in. Itself, if it is a tree. */
  readonly circle = new Set<RecordedTable>();
  /** Finds the row with just this key, whatever else the key's collation would take for it. */
  readonly whereKey: string;
  readonly #keySql: string;
  readonly #readSql: string;

  constructor(
    private readonly connection: Connection,
    private readonly statements: StatementCache,
    readonly table: Table,
  ) {
    this.name = foldName(table.name);
    const isStrict = /\)[^)]*\bSTRICT\b[^)]*$/i.test(table.sql);
    const infos = connection
      .runOnce<Info>(`PRAGMA main.table_xinfo(${quoteIdentifier(table.name)})`)
      .filter(([, , , , , , hidden]) => hidden === 0);
    const columnOf = ([position, spelling, type, , defaultSql]: Info): RecordedColumn => ({
      name: foldName(spelling),
      spelling,
      position,
      affinity: affinityOf(type, isStrict),
      defaultSql,
    });
    this.key = infos
      .filter((info) => info[5] > 0)
      .sort((a, b) => a[5] - b[5])
      .map(columnOf);
    this.columns = infos.filter((info) => info[5] === 0).map(columnOf);
    this.whereKey = this.key
      .map(({ name }, at) => {
        const [column, given] = [quoteIdentifier(name), `?${at + 1}`];
        const isExact = `+${column} = ${given} COLLATE BINARY AND typeof(${column}) = typeof(${given})`;
        return `${column} = ${given} AND ${isExact}`;
      })
      .join(' AND ');
    this.#keySql = listOf(this.key);
    this.#readSql = `SELECT ${listOf([...this.key, ...this.columns])} FROM ${table.qualifiedName}`;
  }

  /** The values of the row with this key, if the table has it. */
  read(key: Key): Map<string, Cell> | undefined {
    const [cells] = this.#select(`${this.#readSql} WHERE ${this.whereKey}`, JSON.parse(key));
    return cells && this.#valuesOf(cells);
  }

  /** Every row. The table must not be written to meanwhile. */
  *all(): Generator<[Key, Map<string, Cell>]> {
    const statement = this.connection.prepare(this.#readSql);
    try {
      for (const cells of cellRows(statement, [], this.key.length + this.columns.length))
        yield [JSON.stringify(cells.slice(0, this.key.length)), this.#valuesOf(cells)];
    } finally {
      statement.finalize();
    }
  }

  /** The rows that hold these values, in the columns of one side of a foreign key. */
  find(columns: string[], collations: string[], values: Cell[]): Key[] {
    const terms = columns.map(
      (column, at) => `${quoteIdentifier(column)} = ? COLLATE ${quoteIdentifier(collations[at]!)}`,
    );
    const sql = `SELECT ${this.#keySql} FROM ${this.table.qualifiedName} WHERE ${terms.join(' AND ')}`;
    return this.#select(sql, values, this.key.length).map((cells) => JSON.stringify(cells));
  }

  /** What a row holds in these columns. Undefined if any is NULL, as then a foreign key asks nothing. */
  cellsIn(columns: string[], key: Key, { cells }: RowState): Cell[] | undefined {
    const values = columns.map((column) => {
      const inKey = this.key.findIndex(({ name }) => name === column);
      return inKey < 0 ? cells?.get(column)?.value : (JSON.parse(key) as Cell[])[inKey];
    });
    return values.every(Boolean) ? (values as Cell[]) : undefined;
  }

  /** Whether these cells are surely stored as they are, as the table's key. */
  keepsKey(cells: Cell[]): boolean {
    const isKept = ({ affinity }: RecordedColumn, at: number): boolean =>
      KEPT_KINDS[affinity].includes(cells[at]![0]!);
    return cells.length === this.key.length && this.key.every(isKept);
  }

  hasNullKey(): boolean {
    const terms = this.key.map(({ name }) => `${quoteIdentifier(name)} IS NULL`).join(' OR ');
    return (
      this.#select(`SELECT 1 FROM ${this.table.qualifiedName} WHERE ${terms} LIMIT 1`, [], 1)
        .length > 0
    );
  }

  /** What an insert that leaves the column out would store. */
  defaultOf(column: RecordedColumn): Cell {
    const { defaultSql } = column;
    if (defaultSql === null) return NULL_CELL;
    try {
      return this.asStored(column, this.#select(`SELECT (${defaultSql}\n)`, [], 1)[0]![0]!);
    } catch (error) {
      // A bare word, or one in double quotes, is text there and a column here.
      if (!(error instanceof DatabaseError && error.message.startsWith('no such column')))
        throw error;
      return this.asStored(column, `t${unquoted(defaultSql)}`);
    }
  }

  /** What the column's affinity makes of a value. */
  asStored({ affinity }: RecordedColumn, cell: Cell): Cell {
    if (cell === NULL_CELL || cell[0] === 'b' || !/^(TEXT|INTEGER|REAL|NUMERIC)$/.test(affinity))
      return cell;
    if (affinity === 'TEXT') return this.#select('SELECT CAST(? AS TEXT)', [cell], 1)[0]![0]!;
    const number = `CAST(?1 AS ${affinity === 'REAL' ? 'REAL' : 'NUMERIC'})`;
    const sql = `SELECT iif(CAST(?1 AS NUMERIC) = ?1, ${number}, ?1)`;
    const cast = this.#select(sql, [cell], 1)[0]![0]!;
    // Unlike a cast, a column makes an integer of a whole real, which drops the sign of a zero.
    const real = cast[0] === 'r' ? Number(cast.slice(1)) : NaN;
    if (!Number.isInteger(real) || Math.abs(real) >= 2 ** 63) return cast;
    return affinity === 'REAL' ? realCell(real || 0) : `i${BigInt(real)}`;
  }

  #select(sql: string, params: Cell[], width = this.key.length + this.columns.length): Cell[][] {
    return this.statements.use(sql, ({ raw }) => [...cellRows(raw, params, width)]);
  }

  #valuesOf(cells: Cell[]): Map<string, Cell> {
    const values = new Map<string, Cell>();
    this.columns.forEach(({ name }, at) => values.set(name, cells[this.key.length + at]!));
    return values;
  }
}

export function listOf(columns: RecordedColumn[]): string {
  return columns.map(({ name }) => quoteIdentifier(name)).join(', ');
}
