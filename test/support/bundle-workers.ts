import { build, type Plugin, type Rolldown } from 'vite';
import { entryAliases } from '../../scripts/entries.js';

/** Serves each worker as one file. The tests start hundreds, and each would fetch 60 modules. */
export function bundleWorkers(): Plugin {
  return {
    name: 'bundle-workers',
    async load(id) {
      const [input, query] = id.split('?');
      if (!query?.includes('worker_file')) return undefined;
      const { output } = (await build({
        configFile: false,
        logLevel: 'error',
        resolve: { alias: entryAliases },
        build: {
          write: false,
          minify: false,
          rolldownOptions: { input, external: '@sqlite.org/sqlite-wasm' },
        },
      })) as Rolldown.RolldownOutput;
      return output[0].code;
    },
  };
}
