// Confirms an outline against the program that SQLite compiled, and reads what no outline can tell.

import type { SqlValue } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import type { Instruction } from '../tracking/bytecode.js';
import { FREE_MOVES, KEYED_SEEKS } from '../tracking/opcodes.js';
import { ROWID } from '../tracking/region.js';
import type { Btree, Schema } from '../tracking/schema.js';
import type { Table } from '../tracking/table.js';
import { Doubt } from './doubt.js';
import type { Source } from './outline/sources.js';
import { closingOf, nameOf, splitAtCommas, type Tokens } from './outline/tokens.js';

const DETERMINISTIC = 0x800;
const DATE_FUNCTION = /^(date|time|datetime|julianday|unixepoch|timediff|strftime)$/;
const ASKS_THE_DEVICE = /^\s*(now|subsec(ond)?|localtime|utc)\s*$/i;

export class Program {
  /** By cursor. */
  readonly #btrees = new Map<number, Btree | undefined>();

  constructor(
    readonly instructions: Instruction[],
    schema: Schema,
  ) {
    for (const { p1, p2, p3 } of this.all('OpenRead', 'ReopenIdx')) {
      this.#btrees.set(p1, schema.btree(p3 === 0 ? 'main' : 'temp', p2));
    }
  }

  get aggregates(): boolean {
    return this.all('AggStep', 'AggStep1', 'Count').length > 0;
  }

  /** A LIMIT would stop it before it has seen every row: no sort needs them all first. */
  get canStopEarly(): boolean {
    return this.all('Sort', 'SorterSort').length === 0 || this.all('ResetSorter').length > 0;
  }

  /** Two programs for which this is equal visit the same rows in the same order. */
  get route(): string {
    const steps = this.instructions.flatMap(({ opcode, p1 }) => {
      const btree = this.#btrees.get(p1);
      const moves =
        FREE_MOVES.has(opcode) || KEYED_SEEKS.has(opcode) || /^(Next|Prev)$/.test(opcode);
      if (opcode === 'OpenAutoindex') return [opcode];
      // That one only ends a loop early, if a table is empty.
      return btree && moves && opcode !== 'IfEmpty'
        ? [`${opcode} ${btree.table.key} ${btree.index}`]
        : [];
    });
    return steps.join('\n');
  }

  all(...opcodes: string[]): Instruction[] {
    return this.instructions.filter(({ opcode }) => opcodes.includes(opcode));
  }

  reads(table: Table): boolean {
    return [...this.#btrees.values()].some((btree) => btree?.table === table);
  }

  /** Whether no change to a column can reach `other` and pass this one by. */
  readsAllThat(other: Program): boolean {
    return other.all('Column').every(({ p1, p2 }) => {
      const { table, index } = other.#btrees.get(p1) ?? {};
      const column = table?.layout(index).fields[p2];
      return !table || column === ROWID || this.#readsColumn(table, column);
    });
  }

  /** The columns of a table that decide when its rows are visited. Undefined if any may. */
  orderingColumnsOf(table: Table): string[] | undefined {
    if (this.all('OpenAutoindex', 'RowSetTest', 'ReopenIdx').length > 0) return undefined;
    const layouts = [...this.#btrees.values()].flatMap((btree) =>
      btree?.table === table ? [table.layout(btree.index).shapedBy] : [],
    );
    return layouts.includes(undefined) ? undefined : (layouts.flat() as string[]);
  }

  /** The table that it goes through by ascending rowid, if that is its only loop. */
  get scannedInOrder(): Table | undefined {
    const loops = this.all('Next', 'Prev').filter(({ p1 }) => this.#btrees.has(p1));
    const btree = this.#btrees.get(loops[0]?.p1 ?? -1);
    const [outermost] = this.all('Rewind', 'SeekGE', 'SeekGT', 'SeekRowid');
    const isPlain =
      loops.length === 1 && loops[0]!.opcode === 'Next' && outermost?.p1 === loops[0]!.p1;
    // Any other loop, as over an IN list, would give a row of the table more than once.
    const others = this.all('Next', 'Prev').length - loops.length - this.all('Sort').length;
    const isOnly = isPlain && others <= 0 && this.all('OpenAutoindex', 'RowSetTest').length === 0;
    return isOnly && btree?.index === undefined && btree?.table.hasRowid ? btree.table : undefined;
  }

  checkReadsOnly(sources: Source[]): void {
    const isNamed = (btree?: Btree): boolean => sources.some(({ table }) => table === btree?.table);
    if (this.all('VOpen').length > 0 || ![...this.#btrees.values()].every(isNamed)) {
      throw new Doubt('It reads a view, a virtual table or something else that is no plain table.');
    }
  }

  checkIsDeterministic(connection: Connection, values: SqlValue[], tokens: Tokens): void {
    const texts = [...values, ...this.all('String8', 'String').map(({ p4 }) => p4)];
    const asksTheDevice =
      texts.some((text) => typeof text === 'string' && ASKS_THE_DEVICE.test(text)) ||
      tokens.some((_, at) => isGivenNoTime(tokens, at));
    for (const { p4 } of this.all('Function', 'PureFunc')) {
      const name = p4.slice(0, p4.lastIndexOf('('));
      const [[isVolatile]] = connection.run<[number]>(
        `SELECT count(*) = 0 OR max(flags & ${DETERMINISTIC} = 0) FROM pragma_function_list
         WHERE name = ? COLLATE NOCASE AND type = 's'`,
        [name],
      ) as [[number]];
      if (isVolatile) throw new Doubt(`It calls ${name}(), which is not deterministic.`);
      if (DATE_FUNCTION.test(name) && asksTheDevice)
        throw new Doubt('It reads the clock or the time zone.');
    }
  }

  #readsColumn(table: Table, column: string | undefined): boolean {
    return [...this.#btrees].some(([cursor, btree]) => {
      if (btree?.table !== table) return false;
      const { fields, shapedBy } = table.layout(btree.index);
      const isRead = this.all('Column').some(
        ({ p1, p2 }) => p1 === cursor && fields[p2] === column,
      );
      return isRead || !shapedBy || shapedBy.includes(column!);
    });
  }
}

/** `date()` and `strftime('%s')` take the present. */
function isGivenNoTime(tokens: Tokens, at: number): boolean {
  const name = nameOf(tokens[at]) ?? '';
  if (!DATE_FUNCTION.test(name) || tokens[at + 1]?.text !== '(') return false;
  const { length } = splitAtCommas(tokens.slice(at + 2, closingOf(tokens, at + 1)));
  return length < (name === 'strftime' ? 2 : 1);
}
