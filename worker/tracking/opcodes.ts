// The opcodes that a query can hold, by what each tells of the rows that it reads. They are no stable
// interface (https://sqlite.org/opcode.html), so one that is not here widens a region to everything.

const setOf = (names: string): Set<string> => new Set(names.trim().split(/\s+/));

/** These put the cursor in p1 on a row by the key in register p3. */
export const KEYED_SEEKS = setOf('SeekRowid SeekGE SeekLE');

/** These put the cursor in p1 anywhere, or learn something of all its rows. */
export const FREE_MOVES = setOf(`
  Rewind Last Sort SeekGT SeekLT SeekScan SeekEnd NotExists Found NotFound NoConflict IfNoHope Count
  IfEmpty IfSizeBetween`);

/** Their p2 is no address, so it cannot be a jump. Any other's is taken for one. */
export const NO_JUMP = setOf(`
  Column Rowid IdxRowid Variable Integer Int64 Real String8 Null Blob Copy SCopy Move OpenRead
  ReopenIdx OpenEphemeral OpenPseudo SorterOpen ResultRow MakeRecord Affinity Function PureFunc
  AggStep AggFinal Explain Noop Transaction`);

/** These go on from where a cursor was put, or read there what `Column` and `IsType` name. */
const FOLLOWERS = setOf(`
  Next Prev IdxGE IdxGT IdxLE IdxLT DeferredSeek FinishSeek SeekHit NullRow IfNullRow IfNotOpen Close
  IsType VOpen VFilter VColumn VNext VInitIn`);

/** These work on registers, and on the tables and sorters that a run makes for itself. */
const OWN_WORK = setOf(`
  Init Halt HaltIfNull Goto Gosub Return BeginSubrtn InitCoroutine EndCoroutine Yield Jump Once
  TableLock Trace If IfNot IfPos IfNotZero DecrJumpZero IsNull NotNull IsTrue ZeroOrNull
  Eq Ne Lt Le Gt Ge ElseEq Compare Permutation And Or Not BitAnd BitOr BitNot ShiftLeft ShiftRight
  Add AddImm Subtract Multiply Divide Remainder Concat Cast MustBeInt RealAffinity TypeCheck CollSeq
  String SoftNull IntCopy MemMax OffsetLimit ClrSubtype GetSubtype SetSubtype
  AggStep1 AggInverse AggValue Filter FilterAdd RowSetAdd RowSetRead RowSetTest
  OpenAutoindex OpenDup Sequence SequenceTest NewRowid Insert Delete IdxInsert IdxDelete ResetSorter
  SorterInsert SorterSort SorterNext SorterData SorterCompare RowData`);

export function isUnderstood(opcode: string): boolean {
  return [OWN_WORK, NO_JUMP, FOLLOWERS, KEYED_SEEKS, FREE_MOVES].some((set) => set.has(opcode));
}
