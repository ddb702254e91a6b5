import type { UseMutationResult } from '@tanstack/react-query';
import type { ExecuteResult, Queryable } from '../src/client/database.js';
import type { DatabaseError } from '../src/contract/errors.js';
import type { Builder } from '../src/statement/orm-query.js';
import type { Statement } from '../src/statement/statement.js';
import { warnOfUnknown } from '../src/unknown-options.js';
import { IS_DEVELOPMENT } from './bridge/development.js';
import type { Params, Row } from '../src/contract/values/value.js';
import { MUTATION_OPTIONS } from './bridge/option-names.js';
import { useWrite, type WithUndo, type WriteHookOptions } from './bridge/use-write.js';

export type UseMutationOptions<Data, Variables, Context = unknown> = WriteHookOptions<
  Data,
  DatabaseError,
  Variables,
  Context
> &
  WithUndo;

type Source = string | ((variables: unknown) => Statement | readonly Statement[]);

/** A write. The variables of `mutate` are the statement's parameters. */
export function useMutation<
  Variables extends Params | void = Params | void,
  R = Row,
  Context = unknown,
>(
  sql: string,
  options?: UseMutationOptions<ExecuteResult<R>, Variables, Context>,
): UseMutationResult<ExecuteResult<R>, DatabaseError, Variables, Context>;
/** A write whose statement is made from the variables of `mutate`. */
export function useMutation<Variables = void, R = Row, Context = unknown>(
  statement: (variables: Variables) => Statement | Builder<R>,
  options?: UseMutationOptions<ExecuteResult<R>, Variables, Context>,
): UseMutationResult<ExecuteResult<R>, DatabaseError, Variables, Context>;
/** Several statements, all or nothing. */
export function useMutation<Variables = void, Context = unknown>(
  statements: (variables: Variables) => readonly Statement[],
  options?: UseMutationOptions<ExecuteResult[], Variables, Context>,
): UseMutationResult<ExecuteResult[], DatabaseError, Variables, Context>;
export function useMutation(source: Source, options?: object): unknown {
  if (IS_DEVELOPMENT) warnOfUnknown('useMutation', options, [...MUTATION_OPTIONS, 'undo']);
  return useWrite((db, variables, step) => write(db, source, variables, step), options);
}

function write(
  db: Queryable,
  source: Source,
  variables: unknown,
  step: WithUndo,
): Promise<unknown> {
  if (typeof source !== 'function') return db.execute(source, variables as Params, step);
  const made = source(variables);
  return Array.isArray(made)
    ? db.batch(made, step)
    : db.execute(made as Statement, undefined, step);
}
