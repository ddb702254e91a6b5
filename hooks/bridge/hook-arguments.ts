import type { SkipToken } from '@tanstack/react-query';
import type { Statement } from '../../src/statement/statement.js';
import type { Param, Params } from '../../src/contract/values/value.js';

/** A parameter may be undefined while its query is disabled. */
export type HookParams = Params | readonly (Param | undefined)[];

type Sign = ':' | '@' | '$';
type PlainOption = 'enabled' | 'gcTime' | 'throttleMs' | 'throwOnError' | 'refetchInterval';
type RichOption = 'select' | 'schema' | 'initialData' | 'placeholderData';

/**
 * Refuses options in the place of parameters. One that could be bound, such as `enabled`, is refused
 * only where the compiler knows the SQL, and it has no parameter of that name.
 */
export type NoOptions<Text extends string> =
  | readonly unknown[]
  | ({ [Name in RichOption]?: Param } & {
      [Name in PlainOption]?: Record<never, 0> extends Record<Text, 0>
        ? unknown
        : Text extends `${string}${Sign}${Name}${string}`
          ? unknown
          : 'Options come third: (text, [], options)';
    } & object);

/** After a string comes its parameters. Any other statement carries its own. */
export function readHookArguments(args: unknown[]): {
  statement: Statement | SkipToken;
  options?: object;
} {
  const [first, second, third] = args;
  return typeof first === 'string'
    ? { statement: { sql: first, params: second as Params }, options: third as object }
    : { statement: first as Statement, options: (third ?? second) as object };
}
