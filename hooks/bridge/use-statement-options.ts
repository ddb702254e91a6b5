import type { QueryObserverOptions } from '@tanstack/react-query';
import { useMemo, useState } from 'react';
import { useProvided } from '../provider/context.js';
import { readHookArguments } from './hook-arguments.js';
import { selectWith, type CheckedRows, type WithSchema } from './row-schema.js';
import { statementOptions, type Shape } from './statement-options.js';

/** The options for the arguments of a hook that shows one statement's live result. */
export function useStatementOptions(shape: Shape, args: unknown[]): QueryObserverOptions {
  const { client } = useProvided();
  const { statement, options = {} } = readHookArguments(args);
  const { schema, select, ...rest } = options as WithSchema<unknown> & QueryObserverOptions;
  const [checked] = useState<CheckedRows>(() => new WeakMap());
  const checkedSelect = useMemo(
    () => selectWith(schema, select, checked),
    [schema, select, checked],
  );
  return statementOptions(client, shape, statement, { ...rest, select: checkedSelect });
}
