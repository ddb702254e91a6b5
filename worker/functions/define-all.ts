import type { Connection } from '../sqlite/connection.js';
import { defineAggregate, defineCollation, defineFunction } from '../sqlite/functions.js';
import { compareAsPeopleDo } from './human-order.js';
import { matchesRegExp } from './regexp.js';
import { DISTANCES, measure } from './vectors.js';
import type { WorkerOptions } from './worker-options.js';

/** Gives a connection our functions, and then the application's, which may replace them. */
export function defineAll(
  connection: Connection,
  { functions = {}, aggregates = {}, collations = {} }: WorkerOptions,
): void {
  // SQLite prefers a function whose arity fits to one that takes any, whichever came last.
  const isReplaced = (name: string): boolean =>
    Object.keys(functions).some((own) => own.toLowerCase() === name);
  const binary = { arity: 2, isDeterministic: true };
  if (!isReplaced('regexp'))
    defineFunction(connection, { name: 'regexp', ...binary }, matchesRegExp);
  for (const [name, distance] of Object.entries(DISTANCES)) {
    if (!isReplaced(name))
      defineFunction(connection, { name, ...binary }, (args) => measure(distance, args));
  }

  for (const [name, given] of Object.entries(functions)) {
    const { run, deterministic } = typeof given === 'function' ? { run: given } : given;
    defineFunction(connection, { name, arity: -1, isDeterministic: deterministic }, (args) =>
      run(...args.all()),
    );
  }
  for (const [name, aggregate] of Object.entries(aggregates)) {
    defineAggregate(
      connection,
      { name, arity: -1 },
      {
        start: () => aggregate.start(),
        step(state, args) {
          const next = aggregate.step(state, ...args.all());
          return next === undefined ? state : next;
        },
        result: (state) => (aggregate.result ? aggregate.result(state) : state),
      },
    );
  }
  for (const [name, compare] of Object.entries({ human: compareAsPeopleDo, ...collations }))
    defineCollation(connection, name, compare);
}
