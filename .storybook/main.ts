import type { StorybookConfig } from '@storybook/react-vite';
import { mergeConfig } from 'vite';
import { entryAliases, entryDependencies } from '../scripts/entries.js';

/** Pre-bundling would part its script from its .wasm and .data files. */
const leavePgliteInPlace = { optimizeDeps: { exclude: ['@electric-sql/pglite'] } };

const config: StorybookConfig = {
  framework: '@storybook/react-vite',
  stories: ['../stories/**/*.stories.tsx'],
  addons: ['@storybook/addon-a11y'],
  core: { disableTelemetry: true, disableWhatsNewNotifications: true },
  typescript: { reactDocgen: false },
  features: {
    sidebarOnboardingChecklist: false,
    backgrounds: false,
    controls: false,
    actions: false,
  },
  viteFinal: (vite) =>
    mergeConfig(mergeConfig(vite, leavePgliteInPlace), {
      resolve: { alias: entryAliases },
      // 'use client' means nothing without a server, and would be warned of once for each file.
      build: { rolldownOptions: { checks: { moduleLevelDirective: false } } },
      // The frames' script is built as a worker's is, and needs `import.meta.url` to find its files.
      worker: { format: 'es' },
      optimizeDeps: entryDependencies([
        'axe-core',
        'react-router',
        'recharts',
        'storybook/internal/components',
        'storybook/theming',
        'zod',
      ]),
    }),
};

export default config;
