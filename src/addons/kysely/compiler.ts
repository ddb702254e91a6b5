import { DefaultQueryExecutor, SqliteQueryCompiler } from 'kysely';
import type { Compilable, CompiledQuery, KyselyPlugin, QueryId, RootOperationNode } from 'kysely';
import { ADAPT, check, type Adaptable, type PlainStatement } from '../../addon-api.js';
import type { Params } from '../../contract/values/value.js';
import { pluginMapping } from './plugin-mapping.js';

/** Makes queries that the hooks and the database can run without Kysely's driver. */
export class Compiler extends SqliteQueryCompiler {
  override compileQuery(node: RootOperationNode, queryId: QueryId): CompiledQuery & Adaptable {
    return Object.freeze({ ...super.compileQuery(node, queryId), [ADAPT]: adapt });
  }
}

function adapt(builder: object): PlainStatement {
  const { compiled, plugins } = compileWithPlugins(builder as Compilable);
  const { sql, parameters, queryId } = compiled;
  const mapping = plugins.length > 0 ? pluginMapping(plugins, queryId) : undefined;
  return { sql, params: parameters as Params, mapping };
}

/**
 * A builder keeps its executor, and with it its plugins, in a private field, and shows them to no
 * dialect. So the executor is caught as it compiles, and its class is as before on return.
 */
function compileWithPlugins(builder: Compilable): {
  compiled: CompiledQuery;
  plugins: readonly KyselyPlugin[];
} {
  const { prototype } = DefaultQueryExecutor;
  const { compileQuery } = prototype;
  let plugins: readonly KyselyPlugin[] | undefined;
  prototype.compileQuery = function <R>(node: RootOperationNode, queryId: QueryId) {
    // A plugin may compile other queries first. The builder's own is the last.
    plugins = this.plugins;
    return compileQuery.call(this, node, queryId) as CompiledQuery<R>;
  };
  try {
    const compiled = builder.compile();
    check(
      plugins !== undefined,
      'This query comes from another copy of Kysely than react-live-sqlite/kysely imports. ' +
        'Install only one, and load it with import, not require.',
    );
    return { compiled, plugins };
  } finally {
    prototype.compileQuery = compileQuery;
  }
}
