/** Keeps what we have added to the schema in step with the statements of one write. */
export interface SchemaKeeper {
  /** Runs a statement that changes the schema. It may try it more than once. */
  around<T>(change: () => T): T;
  /** Removes what of ours kept a statement from compiling, and says whether there was any. */
  makeWay(error: unknown): boolean;
}
