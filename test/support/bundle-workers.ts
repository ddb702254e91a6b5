import { dirname } from 'node:path';
import { build, normalizePath, type Plugin, type Rolldown } from 'vite';
import { entryAliases } from '../../scripts/entries.js';

/** SQLite's script finds its .wasm file beside itself, so it must not learn that it has moved. */
const leaveWasmInPlace: Plugin = {
  name: 'leave-wasm-in-place',
  enforce: 'pre',
  transform(code, id) {
    if (!id.includes('@sqlite.org/sqlite-wasm')) return undefined;
    const folder = JSON.stringify(`/@fs/${normalizePath(dirname(id)).replace(/^\//, '')}/`);
    return code.replaceAll('import.meta.url', `(location.origin + ${folder})`);
  },
};

/**
 * Serves each worker as one small file. The tests start hundreds, and each would fetch 60 modules,
 * and parse megabytes of comments and source maps.
 */
export function bundleWorkers(paths = /./): Plugin {
  return {
    name: 'bundle-workers',
    async load(id) {
      const [input = '', query] = id.split('?');
      if (!query?.includes('worker_file') || !paths.test(input)) return undefined;
      const { output } = (await build({
        configFile: false,
        logLevel: 'error',
        plugins: [leaveWasmInPlace],
        resolve: { alias: entryAliases },
        build: {
          write: false,
          // Names stay, for the stack of an error.
          rolldownOptions: { input, output: { minify: { mangle: false } } },
        },
      })) as Rolldown.RolldownOutput;
      return { code: output[0].code, map: { mappings: '' } };
    },
  };
}
