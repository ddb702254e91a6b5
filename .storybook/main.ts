import type { StorybookConfig } from '@storybook/react-vite';
import { mergeConfig } from 'vite';
import { entryAliases } from '../scripts/entries.js';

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
    mergeConfig(vite, {
      resolve: { alias: entryAliases },
      // 'use client' means nothing without a server, and would be warned of once for each file.
      build: { rolldownOptions: { checks: { moduleLevelDirective: false } } },
      // The frames' script is built as a worker's is, and needs `import.meta.url` to find its files.
      worker: { format: 'es' },
      // Pre-bundling would part SQLite's script from its .wasm file.
      optimizeDeps: {
        exclude: ['@sqlite.org/sqlite-wasm'],
        include: [
          '@codemirror/autocomplete',
          '@codemirror/commands',
          '@codemirror/lang-sql',
          '@codemirror/language',
          '@codemirror/lint',
          '@codemirror/state',
          '@codemirror/view',
          '@lezer/highlight',
          '@tanstack/react-query',
          '@tanstack/react-virtual',
          'axe-core',
          'papaparse',
          'recharts',
          'storybook/internal/components',
          'storybook/theming',
          'zod',
        ],
      },
    }),
};

export default config;
