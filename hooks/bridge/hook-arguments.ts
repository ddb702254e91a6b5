import type { Statement } from '../../src/statement/statement.js';
import type { Param, Params } from '../../src/contract/values/value.js';

/** A parameter may be undefined while its query is disabled. */
export type HookParams = Params | readonly (Param | undefined)[];

/** After a string comes its parameters. Any other statement carries its own. */
export function readHookArguments(args: unknown[]): { statement: Statement; options?: object } {
  const [first, second, third] = args;
  return typeof first === 'string'
    ? { statement: { sql: first, params: second as Params }, options: third as object }
    : { statement: first as Statement, options: (second ?? third) as object };
}
