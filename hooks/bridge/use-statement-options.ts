import type { QueryObserverOptions } from '@tanstack/react-query';
import { useMemo, useState } from 'react';
import { useProvided } from '../provider/context.js';
import { readHookArguments } from './hook-arguments.js';
import { selectWith, type CheckedRows, type Select, type WithSchema } from './row-schema.js';
import { statementOptions, type Shape } from './statement-options.js';

/** The options for the arguments of a hook that shows one statement's live result. */
export function useStatementOptions(shape: Shape, args: unknown[]): QueryObserverOptions {
  const { client } = useProvided();
  const { statement, options } = readHookArguments(args);
  const select = useCheckedSelect(options ?? {});
  return statementOptions(client, shape, statement, { ...options, select });
}

function useCheckedSelect({
  schema,
  select,
}: WithSchema<unknown> & { select?: Select }): Select | undefined {
  const [checked] = useState<CheckedRows>(() => new WeakMap());
  return useMemo(() => selectWith(schema, select, checked), [schema, select, checked]);
}
