import { skipToken } from '@tanstack/react-query';
import { useMemo, useState } from 'react';
import { warnOfUnknown } from '../../src/unknown-options.js';
import { IS_DEVELOPMENT } from './development.js';
import { useProvided } from '../provider/context.js';
import { readHookArguments } from './hook-arguments.js';
import type { EntryOptions } from './live-options.js';
import { QUERY_OPTIONS } from './option-names.js';
import { selectWith, type CheckedRows, type Select, type WithSchema } from './row-schema.js';
import { statementOptions, type Shape } from './statement-options.js';

/** The options for the arguments of a hook that shows one statement's live result. */
export function useStatementOptions(hook: string, shape: Shape, args: unknown[]): EntryOptions {
  const { client } = useProvided();
  const { statement, options } = readHookArguments(args);
  // What follows `skipToken` may be the parameters of the text that it stands in for.
  if (IS_DEVELOPMENT && statement !== skipToken)
    warnOfUnknown(hook, options, [...QUERY_OPTIONS, 'schema', 'throttleMs']);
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
