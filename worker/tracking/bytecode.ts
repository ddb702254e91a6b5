// Reads a statement's program. Its opcodes are one reason why the SQLite version is pinned.

import type { SqlValue } from '../../src/contract/values/value.js';
import type { Connection } from '../sqlite/connection.js';
import type { RawStatement } from '../sqlite/raw-statement.js';
import { FREE_MOVES, KEYED_SEEKS, NO_JUMP } from './opcodes.js';

export interface Instruction {
  opcode: string;
  p1: number;
  p2: number;
  p3: number;
  p4: string;
  p5: number;
}

/** A value that is the same throughout a run: a literal, or the parameter at an index. */
export type Constant = { value: SqlValue } | { parameter: number };

/** On `OpenRead`: this index is only searched for keys that are equal. */
const OPFLAG_SEEKEQ = 0x02;

/** On `Next` and `Prev`: the loop has no key to start or end at. */
const FULLSCAN_STEP = 1;

/** A statement's program as it last ran, which can differ with the parameters. Text is compiled anew. */
export function programOf(connection: Connection, statement: RawStatement | string): Instruction[] {
  return connection
    .run<[string, number, number, number, string | null, number]>(
      'SELECT opcode, p1, p2, p3, p4, p5 FROM bytecode(?)',
      [statement],
    )
    .map(([opcode, p1, p2, p3, p4, p5]) => ({ opcode, p1, p2, p3, p4: p4 ?? '', p5 }));
}

/**
 * The keys by which a cursor finds rows, or undefined unless those are provably all the rows that
 * it finds. A table's cursor that only follows an index has no keys of its own.
 */
export function keysOf(program: Instruction[], open: Instruction): Constant[] | undefined {
  const keys: Constant[] = [];
  for (const [address, { opcode, p1 }] of program.entries()) {
    if (p1 !== open.p1) continue;
    if (FREE_MOVES.has(opcode)) return undefined;
    if (!KEYED_SEEKS.has(opcode)) continue;
    if (opcode !== 'SeekRowid' && !(open.p5 & OPFLAG_SEEKEQ)) return undefined;
    const key = constantKeyAt(program, address);
    if (!key) return undefined;
    keys.push(key);
  }
  return keys;
}

/** Walks back from a seek to the load of its key, through code that has no other way in. */
function constantKeyAt(program: Instruction[], seek: number): Constant | undefined {
  const register = program[seek]!.p3;
  for (let address = seek; address > 0 && !isJumpTarget(program, address); address--) {
    const instruction = program[address - 1]!;
    const constant = constantLoadedBy(instruction);
    if (constant && instruction.p2 === register) return constant;
    // A digest does not change with affinity.
    if (!constant && instruction.opcode !== 'IsNull' && instruction.opcode !== 'Affinity') break;
  }
  return undefined;
}

/** Undefined for any other form, so that a change to one of these widens a region. */
function constantLoadedBy({ opcode, p1, p3, p4 }: Instruction): Constant | undefined {
  if (opcode === 'Variable') return { parameter: p1 - 1 };
  if (opcode === 'Integer') return { value: p1 };
  // Its low half is in p1, and its high half in p3.
  if (opcode === 'Int64' && p4 === '') return { value: (BigInt(p3) << 32n) | BigInt(p1 >>> 0) };
  // `String8` becomes `String` when it first runs. With a p3 it may load a blob.
  if ((opcode === 'String8' || opcode === 'String') && p3 === 0) return { value: p4 };
  return undefined;
}

function isJumpTarget(program: Instruction[], address: number): boolean {
  return program.some(({ opcode, p1, p2, p3 }) =>
    opcode === 'Jump' || opcode === 'InitCoroutine'
      ? p1 === address || p2 === address || p3 === address
      : p2 === address && !NO_JUMP.has(opcode),
  );
}

/** The instructions that open the cursors which go through a whole table or index. */
export function scansOf(program: Instruction[]): Instruction[] {
  const isScan = ({ opcode, p5 }: Instruction, address: number): boolean => {
    if (opcode !== 'Next' && opcode !== 'Prev') return opcode === 'Count';
    // `min` and `max` of a key leave their loop after its first row.
    const isLeft =
      program[address - 1]?.opcode === 'Goto' &&
      /^AggStep/.test(program[address - 2]?.opcode ?? '');
    return p5 === FULLSCAN_STEP && !isLeft;
  };
  const cursors = program.filter(isScan).map(({ p1 }) => p1);
  return program.filter(({ opcode, p1 }) => opcode === 'OpenRead' && cursors.includes(p1));
}
